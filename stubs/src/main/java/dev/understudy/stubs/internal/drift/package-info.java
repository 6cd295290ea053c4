/** Compares stubs with the service that they stand in for. */
@NullMarked
package dev.understudy.stubs.internal.drift;

import org.jspecify.annotations.NullMarked;
