/** Takes secrets out of messages. */
@NullMarked
package dev.understudy.stubs.internal.redact;

import org.jspecify.annotations.NullMarked;
