/** Character sets, percent-encoding and XML parsing. Not API. */
@NullMarked
package dev.understudy.http.internal.text;

import org.jspecify.annotations.NullMarked;
