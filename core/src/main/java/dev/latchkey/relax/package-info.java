/** How to wait while spinning. */
@NullMarked
package dev.latchkey.relax;

import org.jspecify.annotations.NullMarked;
