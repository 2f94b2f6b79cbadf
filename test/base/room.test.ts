import { expect, test } from 'vitest';
import { arrayIn, copyIn, roomIn } from '../../src/base/room.js';

test('a room keeps its arrays apart and within its bytes, and refuses what does not fit', () => {
  const memory = new Uint8Array(new SharedArrayBuffer(400)).fill(255);
  const bytes = memory.subarray(8, 8 + 4 * 64);
  const room = roomIn(bytes);
  const doubles = Float64Array.from({ length: 9 }, (_, at) => at);
  const copies = [copyIn(room, Uint8Array.of(1, 2, 3)), copyIn(room, doubles)];
  expect(copies).toEqual([Uint8Array.of(1, 2, 3), doubles]);
  expect(arrayIn(room, Uint8Array, 1)).toBeUndefined();
  expect([...memory.subarray(0, 8), ...memory.subarray(8 + bytes.length)]).toEqual(Array(144).fill(255));
  expect(arrayIn(roomIn(bytes), Uint8Array, 192)).toHaveLength(192);
  expect(arrayIn(roomIn(bytes.subarray(0, 3)), Uint8Array, 0)).toBeUndefined();
});
