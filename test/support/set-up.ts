import fc from 'fast-check';
import '../../src/node/platform.js';

// Seeded, so that a failure repeats. LEXICOL_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.LEXICOL_SEED ?? 2009) });
