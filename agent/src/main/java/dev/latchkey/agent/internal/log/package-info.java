/** What the agent tells its user. */
@NullMarked
package dev.latchkey.agent.internal.log;

import org.jspecify.annotations.NullMarked;
