// A fast-check arbitrary from a recursive writer. Each choice draws from a seed of its own, so shrinking can
// turn one choice into its first, simplest option and leave the rest of the text as it was.
import fc from 'fast-check';

function scramble(number) {
  const mixed = Math.imul(number ^ (number >>> 16), 0x45d9f3b);
  const again = Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b);
  return (again ^ (again >>> 16)) >>> 0;
}

class Choices {
  /** The seeds of the choices that did not take their first option. */
  open = [];
  #names = 0;

  constructor(seed, simplified) {
    this.state = seed;
    this.simplified = simplified;
  }

  /** One of the options, which is called if it is a function. Those that are false or undefined are left out. */
  pick(...given) {
    const options = given.filter((option) => option !== false && option !== undefined);
    const seed = scramble((this.state = (this.state + 0x9e3779b9) >>> 0));
    const index = this.simplified.has(seed) ? 0 : seed % options.length;
    if (index > 0) this.open.push(seed);
    const outer = this.state;
    this.state = seed;
    const chosen = typeof options[index] === 'function' ? options[index]() : options[index];
    this.state = outer;
    return chosen;
  }

  /** Once in `times`, the option; otherwise `usual`. */
  oneIn(times, option, usual = '') {
    return this.pick(...Array(times - 1).fill(usual), option);
  }

  /** From one to `most` items. */
  several(most, write) {
    const more = Array.from({ length: most - 1 }, () => this.oneIn(2, () => [write()], []));
    return [this.pick(write), ...more.flat()];
  }

  name(prefix) {
    return `${prefix}${this.#names++}`;
  }
}

class Written extends fc.Arbitrary {
  constructor(write) {
    super();
    this.write = write;
  }

  #value(seed, simplified, tried) {
    const choices = new Choices(seed, simplified);
    return new fc.Value(this.write(choices), { seed, simplified, tried, open: choices.open });
  }

  generate(random) {
    return this.#value(random.nextInt(0, 2 ** 31 - 1), new Set(), new Set());
  }

  canShrinkWithoutContext() {
    return false;
  }

  shrink(_text, { seed, simplified, tried, open }) {
    return fc.Stream.of(...open.filter((choice) => !tried.has(choice))).map((choice) =>
      this.#value(seed, new Set([...simplified, choice]), tried.add(choice)),
    );
  }
}

export function written(write) {
  return new Written(write);
}
