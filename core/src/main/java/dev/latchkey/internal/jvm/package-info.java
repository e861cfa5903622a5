/** What the JVM gives: the scheduler, the clock, thread ids and settings. It is not exported. */
@NullMarked
package dev.latchkey.internal.jvm;

import org.jspecify.annotations.NullMarked;
