/** The HTTP API under {@code /__admin}. */
@NullMarked
package dev.understudy.stubs.internal.admin;

import org.jspecify.annotations.NullMarked;
