/** Rewrites class files as they load. */
@NullMarked
package dev.latchkey.agent.internal.rewrite;

import org.jspecify.annotations.NullMarked;
