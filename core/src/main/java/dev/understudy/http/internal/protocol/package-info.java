/** The syntax of headers and multipart bodies. Not API. */
@NullMarked
package dev.understudy.http.internal.protocol;

import org.jspecify.annotations.NullMarked;
