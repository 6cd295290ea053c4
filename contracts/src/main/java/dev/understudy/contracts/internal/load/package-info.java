/** Chooses the reader for a file. */
@NullMarked
package dev.understudy.contracts.internal.load;

import org.jspecify.annotations.NullMarked;
