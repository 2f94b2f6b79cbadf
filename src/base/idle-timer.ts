export type Timer = ReturnType<typeof setTimeout>;

/** A timer that does not keep the process alive. */
export function idleTimer(action: () => unknown, delayMs: number): Timer {
  const timer = setTimeout(action, delayMs);
  // In a browser a timer is a number.
  if (typeof timer === 'object') timer.unref();
  return timer;
}
