// What codec lends to other packages that has nothing to do with compression: its loader of kernels, its pool, and a bounded list.
export { type Job, Kernel, loadPool, Output, type Pool, ThinningList } from "@x/codec/internal";
