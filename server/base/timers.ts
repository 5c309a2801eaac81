/** Node fires a timer that is set any longer at once. */
export const LONGEST_TIMER: number = 2 ** 31 - 1;
