/** Finds and masks secrets. Not API. */
@NullMarked
package dev.understudy.http.internal.redact;

import org.jspecify.annotations.NullMarked;
