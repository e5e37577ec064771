package dev.etx.appserver.internal.http;

import dev.etx.ExactlyOnce;
import dev.etx.appserver.internal.http.answer.ProblemType;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.headers.Header;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.IntegerSchema;
import io.swagger.v3.oas.models.media.MediaType;
import io.swagger.v3.oas.models.media.ObjectSchema;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.media.StringSchema;
import io.swagger.v3.oas.models.parameters.HeaderParameter;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.responses.ApiResponses;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.springdoc.core.customizers.GlobalOperationCustomizer;
import org.springframework.web.method.HandlerMethod;

/** Adds the key's header and Etx's own answers to each {@code @ExactlyOnce} operation. */
final class ExactlyOnceApiDocs implements GlobalOperationCustomizer {
  private static final String KEY = "Idempotency-Key";
  private static final String PROBLEM = "application/problem+json";
  private static final Set<ProblemType> OF_OTHER_ROUTES =
      Set.of(ProblemType.NO_OUTCOME, ProblemType.UNKNOWN_CALLER);

  @Override
  public Operation customize(Operation operation, HandlerMethod handler) {
    ExactlyOnce marked = handler.getMethodAnnotation(ExactlyOnce.class);
    if (marked == null) {
      return operation;
    }
    addKey(operation, marked.required());
    if (operation.getResponses() == null) {
      operation.setResponses(new ApiResponses());
    }
    ApiResponses responses = operation.getResponses();
    responses.values().stream()
        .filter(own -> own.get$ref() == null)
        .forEach(ExactlyOnceApiDocs::addOutcome);
    for (ProblemType problem : ProblemType.values()) {
      if (!OF_OTHER_ROUTES.contains(problem)
          && (marked.required() || problem != ProblemType.MISSING_KEY)) {
        add(
            responses.computeIfAbsent(
                Integer.toString(problem.status()), status -> new ApiResponse()),
            problem);
      }
    }
    return operation;
  }

  private static void addKey(Operation operation, boolean required) {
    if (operation.getParameters() != null
        && operation.getParameters().stream()
            .anyMatch(own -> "header".equals(own.getIn()) && KEY.equalsIgnoreCase(own.getName()))) {
      return;
    }
    operation.addParametersItem(
        new HeaderParameter()
            .name(KEY)
            .required(required)
            .description(
                "Names this request. However often it is sent with the same key, it takes effect once and gets the same answer.")
            .schema(new StringSchema().minLength(1).maxLength(255)));
  }

  private static void addOutcome(ApiResponse response) {
    response.addHeaderObject(
        "Etx-Outcome",
        header(
            "Present if the answer is final.",
            new StringSchema()
                ._enum(
                    List.of(
                        "committed", "refused", "failed", "cancelled", "damaged", "withheld"))));
    response.addHeaderObject(
        "Idempotent-Replayed",
        header(
            "Present if the answer is that of an earlier send.",
            new StringSchema()._enum(List.of("true"))));
  }

  /** A response that refers to a shared one cannot be added to. */
  private static void add(ApiResponse response, ProblemType problem) {
    String line = problem.title() + " (" + problem.type() + ").";
    String before = Objects.requireNonNullElse(response.getDescription(), "");
    if (response.get$ref() != null || before.contains(line)) {
      return;
    }
    response.setDescription(before.isEmpty() ? line : before + "\n\n" + line);
    Content content = Objects.requireNonNullElseGet(response.getContent(), Content::new);
    content.putIfAbsent(
        PROBLEM,
        new MediaType()
            .schema(
                new ObjectSchema()
                    .addProperty("type", new StringSchema())
                    .addProperty("title", new StringSchema())
                    .addProperty("status", new IntegerSchema())
                    .addProperty("cause", new StringSchema())
                    .addProperty("detail", new StringSchema())));
    response.setContent(content);
    if (problem == ProblemType.STILL_RUNNING || problem == ProblemType.UNAVAILABLE) {
      response.addHeaderObject(
          "Retry-After",
          header("Seconds to wait before sending again with the same key.", new IntegerSchema()));
    } else if (problem == ProblemType.CANCELLED
        || problem == ProblemType.WITHHELD
        || problem.status() == 500) {
      addOutcome(response);
    }
  }

  private static Header header(String description, Schema<?> schema) {
    return new Header().description(description).schema(schema);
  }
}
