import type { ConnectionOptions } from "bullmq";

/** What a submitter and its workers have in common. */
export interface QueueOptions {
  /** As for BullMQ: the options of ioredis, or a client of your own, which is left open. */
  connection: ConnectionOptions;
  /** The queue's name: `xio` by default. */
  queue?: string;
  /** The prefix of BullMQ's keys: `bull` by default. */
  prefix?: string;
  /**
   * Turns a location as it is in the queue into the one to open: a presigned address, say. It is called
   * before each opening of a file or an index, and what it returns stays in this process.
   */
  sign?: (location: string) => string | URL | Promise<string | URL>;
}

export const DEFAULT_QUEUE = "xio";
