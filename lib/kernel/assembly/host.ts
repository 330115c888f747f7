/** Asks the job that is running what only it can tell. */
export declare function ask(first: i32, second: i32, third: i32): i32;
