/** Turns exchanges into stub files: tapping bodies, redacting, describing requests, and storing. */
@NullMarked
package dev.understudy.stubs.internal.record;

import org.jspecify.annotations.NullMarked;
