// For xio's own packages. Nothing here is public API.
export { borders, findBytes } from "./search";
