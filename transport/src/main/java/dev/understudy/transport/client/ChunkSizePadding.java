package dev.understudy.transport.client;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;

/**
 * Lets Netty's decoder read answers with blanks after a chunk's size, which curl and browsers take.
 * The blanks become leading zeros, in place. It relies on the decoder starting each size line in a
 * step of its own.
 */
final class ChunkSizePadding {
  private boolean chunked;

  /** Bytes to the end of the current chunk's data; below zero, into the line end after it. */
  private long ahead;

  private boolean atSize;

  void beforeStep(ByteBuf in) {
    int start = in.readerIndex();
    int lineEnd = chunked && atSize ? in.indexOf(start, in.writerIndex(), (byte) '\n') : -1;
    if (lineEnd < 0) {
      return;
    }
    long size = 0;
    int digitsEnd = start;
    for (int digit; (digit = Character.digit(in.getByte(digitsEnd), 16)) >= 0; digitsEnd++) {
      size = size * 16 + digit;
    }
    int end = digitsEnd;
    while (in.getByte(end) == ' ' || in.getByte(end) == '\t') {
      end++;
    }
    int blanks = end - digitsEnd;
    if (blanks > 0 && digitsEnd > start && "\r\n;".indexOf(in.getByte(end)) >= 0) {
      for (int i = end - 1; i >= start; i--) {
        in.setByte(i, i - blanks >= start ? in.getByte(i - blanks) : '0');
      }
    }
    atSize = false;
    chunked = size > 0;
    ahead = lineEnd + 1L - start + size;
  }

  void afterStep(ByteBuf in, int consumed, List<Object> out) {
    ahead -= consumed;
    if (chunked && ahead < 0 && consumed > 0 && in.getByte(in.readerIndex() - 1) == '\n') {
      atSize = true;
    }
    for (int i = 0; i < out.size(); i++) {
      if (out.get(i) instanceof LastHttpContent) {
        chunked = false;
      } else if (out.get(i) instanceof HttpMessage head) {
        chunked = HttpUtil.isTransferEncodingChunked(head);
        atSize = true;
      }
    }
  }
}
