/** Node fires a timer that is set any longer at once. */
export const LONGEST_TIMER: number = 2 ** 31 - 1;

/** Whether `work` succeeds or fails in that time. It goes on either way. */
export function settlesWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    // If this process was busy, the answer may have arrived unread. An immediate runs after input is read.
    const timer = setTimeout(() => setImmediate(resolve, false), Math.min(milliseconds, LONGEST_TIMER));
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}
