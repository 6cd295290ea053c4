/** Signs JSON Web Tokens, and renews the tokens and cookies of recorded answers. */
@NullMarked
package dev.understudy.stubs.internal.token;

import org.jspecify.annotations.NullMarked;
