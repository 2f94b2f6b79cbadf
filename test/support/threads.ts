/** Does to every unit what a worker does to some: it clones both ways, keeps no order, and is done before it is asked. */
export const cloningThreads = {
  count: 2,
  begin(task, input, unitCount) {
    const clone = structuredClone(input);
    const backwards = Array.from({ length: unitCount }, (_, index) => task.run(clone, unitCount - 1 - index));
    const outputs = structuredClone(backwards.reverse());
    return { output: async (unit) => outputs[unit], end() {} };
  },
  map(task, input, unitCount) {
    const job = this.begin(task, input, unitCount);
    return Promise.all(Array.from({ length: unitCount }, (_, unit) => job.output(unit)));
  },
};

/** A pool whose calling thread dawdles until a worker has taken a unit of the task. `helped` has those tasks' names. */
export function dawdling(pool) {
  const helped = new Set();
  const begin = (task, input, unitCount, pacer) => {
    const own = new Set();
    const run = (input, unit) => {
      if (!helped.has(task.name)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      own.add(unit);
      return task.run(input, unit);
    };
    const job = pool.begin({ name: task.name, run }, input, unitCount, pacer);
    const output = async (unit) => {
      const value = await job.output(unit);
      if (!own.has(unit)) helped.add(task.name);
      return value;
    };
    return { output, end: job.end };
  };
  return { count: pool.count, helped, begin, map: pool.map };
}
