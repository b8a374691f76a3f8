/** The server answered, but with no data. */
export class ReplyError extends Error {}
