/** What the data types may ask of the public locks beyond their API. It is not exported. */
@NullMarked
package dev.latchkey.internal.access;

import org.jspecify.annotations.NullMarked;
