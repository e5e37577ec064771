package dev.etx.appserver.internal.http;

import java.lang.reflect.Method;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.http.HttpEntity;
import org.springframework.http.MediaType;
import org.springframework.scheduling.annotation.Async;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncTask;
import org.springframework.web.service.annotation.HttpExchange;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** Stops start-up if {@code @ExactlyOnce} is on a method for which it cannot keep its promise. */
final class HandlerCheck implements SmartInitializingSingleton {
  private static final List<Class<?>> ASYNCHRONOUS =
      List.of(
          Callable.class,
          WebAsyncTask.class,
          DeferredResult.class,
          Future.class,
          CompletionStage.class,
          Flow.Publisher.class);
  private static final List<Class<?>> STREAMING =
      List.of(ResponseBodyEmitter.class, StreamingResponseBody.class);

  private final ListableBeanFactory beans;

  HandlerCheck(ListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public void afterSingletonsInstantiated() {
    MarkedMethod.check(beans, marked -> reason(marked.type(), marked.method()));
  }

  private static @Nullable String reason(Class<?> type, Method method) {
    RequestMapping mapping =
        AnnotatedElementUtils.findMergedAnnotation(method, RequestMapping.class);
    boolean exchange = AnnotatedElementUtils.hasAnnotation(method, HttpExchange.class);
    if (mapping == null && !exchange) {
      return "it handles no HTTP request. Mark the controller method, or call ETransactions.execute.";
    }
    Class<?> returned = returned(type, method);
    if (isAny(STREAMING, returned)
        || (mapping != null
            && List.of(mapping.produces()).contains(MediaType.TEXT_EVENT_STREAM_VALUE))) {
      return "it streams its answer, but nothing may reach the client before the commit. Return the whole body.";
    }
    if (isAny(ASYNCHRONOUS, returned)
        || ReactiveAdapterRegistry.getSharedInstance().getAdapter(returned) != null
        || KotlinDetector.isSuspendingFunction(method)
        || AnnotatedElementUtils.hasAnnotation(method, Async.class)
        || AnnotatedElementUtils.hasAnnotation(type, Async.class)) {
      return "it is asynchronous, but only work on the request's own thread joins the attempt. Return the value itself.";
    }
    return null;
  }

  private static Class<?> returned(Class<?> type, Method method) {
    ResolvableType returned = ResolvableType.forMethodReturnType(method, type);
    ResolvableType entity = returned.as(HttpEntity.class);
    return (entity.resolve() == null ? returned : entity.getGeneric()).toClass();
  }

  private static boolean isAny(List<Class<?>> kinds, Class<?> type) {
    return kinds.stream().anyMatch(kind -> kind.isAssignableFrom(type));
  }
}
