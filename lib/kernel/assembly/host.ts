/** Calls `Kernel.callback` on the TypeScript side. Each job decides what the arguments and the result mean. */
export declare function ask(first: i32, second: i32, third: i32): i32;
