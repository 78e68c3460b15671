// Ends the child process when its parent has gone. It is a thread, because an endless formula never lets the
// main thread hear of that.
import { readSync } from "node:fs";

try {
  // The parent never writes, so this returns when the system closes its end of the pipe, however it ended.
  readSync(0, Buffer.alloc(1));
} finally {
  process.kill(process.pid, "SIGKILL");
}
