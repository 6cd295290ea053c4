/** What a store must do for replicas to act as one. Exported to the Redis module only. */
@NullMarked
package dev.understudy.stubs.internal.spi;

import org.jspecify.annotations.NullMarked;
