/** Parts that Understudy's own modules share. Not API: anything here may change in any release. */
@NullMarked
package dev.understudy.http.internal;

import org.jspecify.annotations.NullMarked;
