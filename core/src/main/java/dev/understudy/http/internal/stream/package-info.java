/** Publishers and subscribers of body bytes. Not API. */
@NullMarked
package dev.understudy.http.internal.stream;

import org.jspecify.annotations.NullMarked;
