/** The lock algorithms. They hold no data, and each implements the JDK's lock interfaces. */
@NullMarked
package dev.latchkey.locks;

import org.jspecify.annotations.NullMarked;
