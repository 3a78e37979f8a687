// What the kernel imports. The file's name is that of the module they are imported from.
export declare function writeReference(id: i32, to: usize): usize;
export declare function writeFloat(value: f64, inArray: bool, to: usize): usize;
