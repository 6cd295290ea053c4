/** Content codings, such as gzip. Not API. */
@NullMarked
package dev.understudy.http.internal.coding;

import org.jspecify.annotations.NullMarked;
