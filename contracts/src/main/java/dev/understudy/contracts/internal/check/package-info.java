/** Applies loaded documents to calls and stubs, whatever their format. */
@NullMarked
package dev.understudy.contracts.internal.check;

import org.jspecify.annotations.NullMarked;
