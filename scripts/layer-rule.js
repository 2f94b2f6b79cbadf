// An ESLint rule: a folder of src/ imports only from itself and the folders before it in LAYERS,
// and Node's modules are imported in node/ and cli/ alone.
import { isBuiltin } from 'node:module';
import path from 'node:path';

const LAYERS = [
  'base',
  'kernels',
  'dictionary',
  'column',
  'storage',
  'formats',
  'load',
  'sql',
  'plan',
  'execute',
  'api',
  'node',
  'lab',
  'cli',
];
const NODE_LAYERS = ['node', 'cli'];
const SOURCE = path.resolve(import.meta.dirname, '../src');

/** The folder of src/ that holds a file; undefined for an entry point, which lies in src/ itself. */
function folderOf(file) {
  const parts = path.relative(SOURCE, file).split(path.sep);
  return parts.length > 1 ? parts[0] : undefined;
}

export const layers = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      unknown: 'src/{{from}} is not a layer; add it to scripts/layer-rule.js.',
      upward: '{{from}}/ must not import {{to}}.',
      node: "Node's modules belong in node/ and cli/.",
    },
  },
  create(context) {
    const from = folderOf(context.filename);
    function check({ source }) {
      const specifier = source?.value;
      if (typeof specifier !== 'string') return;
      if (isBuiltin(specifier)) {
        if (!NODE_LAYERS.includes(from)) context.report({ node: source, messageId: 'node' });
      } else if (specifier.startsWith('.') && from !== undefined) {
        const to = LAYERS.indexOf(folderOf(path.resolve(path.dirname(context.filename), specifier)));
        if (to < 0 || to > LAYERS.indexOf(from)) {
          context.report({ node: source, messageId: 'upward', data: { from, to: specifier } });
        }
      }
    }
    return {
      Program(node) {
        if (from !== undefined && !LAYERS.includes(from)) {
          context.report({ node, messageId: 'unknown', data: { from } });
        }
      },
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};
