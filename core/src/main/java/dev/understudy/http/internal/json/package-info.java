/** Maps users' objects to JSON and back, through whichever Jackson their project has. */
@NullMarked
package dev.understudy.http.internal.json;

import org.jspecify.annotations.NullMarked;
