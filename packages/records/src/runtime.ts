// What codec lends to other packages that has nothing to do with compression: its loader of kernels, and its pool.
export { type Job, Kernel, loadPool, Output, type Pool } from "@x/codec/internal";
