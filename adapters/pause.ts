/** With no time, it waits for the next task. */
export const pause = (ms = 0): Promise<undefined> => new Promise((resolve) => setTimeout(resolve, ms))
