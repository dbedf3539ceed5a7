// The ways in which a question can be left without an answer.

/** A limit was reached first, which says nothing about the programs. */
export class Unknown extends Error {}

export const OUT_OF_TIME = "the time limit was reached (raise it with --timeout)";
