/**
 * The waiting engine, behind every parking lock. Start at {@link WaitQueue}. It is not exported.
 */
@NullMarked
package dev.latchkey.internal.queue;

import org.jspecify.annotations.NullMarked;
