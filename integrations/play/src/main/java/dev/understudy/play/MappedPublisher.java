package dev.understudy.play;

import java.util.Optional;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Converts each item of a stream, and leaves demand and cancellation to the source.
 *
 * @param onEnd is told when the source has ended, with its failure if it had one
 */
record MappedPublisher<A, B>(
    Flow.Publisher<A> source, Function<A, B> convert, Consumer<Optional<Throwable>> onEnd)
    implements Flow.Publisher<B> {
  @Override
  public void subscribe(Flow.Subscriber<? super B> subscriber) {
    source.subscribe(
        new Flow.Subscriber<A>() {
          @Override
          public void onSubscribe(Flow.Subscription subscription) {
            subscriber.onSubscribe(subscription);
          }

          @Override
          public void onNext(A item) {
            subscriber.onNext(convert.apply(item));
          }

          @Override
          public void onError(Throwable failure) {
            onEnd.accept(Optional.of(failure));
            subscriber.onError(failure);
          }

          @Override
          public void onComplete() {
            onEnd.accept(Optional.empty());
            subscriber.onComplete();
          }
        });
  }
}
