/** What is added to a file's name to give its index's. */
export const INDEX_EXTENSION = ".xioi";
