/** Threads that cannot outlive a block, and ways for threads to wait for each other. */
@NullMarked
package dev.latchkey.thread;

import org.jspecify.annotations.NullMarked;
