// What the kernel imports. The file's name is that of the module they are imported from.
export declare function findReference(start: usize, end: usize): i32;
export declare function readFloat(start: usize, end: usize): f64;
