/** The file format of recorded conversations, and their replay. It knows no protocol's framing. */
@NullMarked
package dev.understudy.stubs.internal.conversation;

import org.jspecify.annotations.NullMarked;
