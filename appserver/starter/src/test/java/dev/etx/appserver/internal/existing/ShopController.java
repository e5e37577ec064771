package dev.etx.appserver.internal.existing;

import dev.etx.ExactlyOnce;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.validation.BindingResult;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Routes under /view have open-in-view. */
@RestController
class ShopController {
  volatile Function<Shop, Object> handler = shop -> "";
  volatile Consumer<Shop> interceptor = shop -> {};
  volatile Exception thrown;
  final AtomicInteger runs = new AtomicInteger();

  private final Shop shop;

  ShopController(Shop shop) {
    this.shop = shop;
  }

  @ExactlyOnce
  @PostMapping("/{mode}/run")
  ResponseEntity<String> run() {
    runs.incrementAndGet();
    Object answer = handler.apply(shop);
    return answer instanceof HttpStatus status
        ? ResponseEntity.status(status).build()
        : ResponseEntity.ok(String.valueOf(answer));
  }

  @ModelAttribute("customer")
  Customer customer(@PathVariable(required = false) Integer id) {
    return id == null ? null : shop.load(id);
  }

  @ExactlyOnce
  @PostMapping("/{mode}/customers/{id}")
  String edit(@ModelAttribute("customer") Customer customer, BindingResult errors) {
    if (customer.name.length() < 3) {
      return "the form again";
    }
    shop.customers().save(customer);
    return "saved";
  }

  @ExceptionHandler
  ResponseEntity<String> failed(Exception e) {
    thrown = e;
    return ResponseEntity.internalServerError().body(e.getClass().getSimpleName());
  }
}
