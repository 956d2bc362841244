export type { QueueOptions } from "./options";
export { type SplitWorker, type SplitWorkerOptions, startWorker } from "./start-worker";
export { type SubmitOptions, submit } from "./submit";
