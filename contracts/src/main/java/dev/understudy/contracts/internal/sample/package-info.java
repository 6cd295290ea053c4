/** Plausible, repeatable text values, for any format of document. */
@NullMarked
package dev.understudy.contracts.internal.sample;

import org.jspecify.annotations.NullMarked;
