/** Whether a promise settles in time. No timer is left to keep the process alive. */
export function settlesWithin(promise: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, false);
    const settle = () => (clearTimeout(timer), resolve(true));
    promise.then(settle, settle);
  });
}
