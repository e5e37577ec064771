package dev.etx.test;

import dev.etx.ExactlyOnce;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** An application whose tests were written without Etx in mind. */
@SpringBootApplication
@RestController
class Library {
  final AtomicInteger visits = new AtomicInteger();
  private final ObjectProvider<Books> books;

  Library(ObjectProvider<Books> books) {
    this.books = books;
  }

  @ExactlyOnce
  @PostMapping("/books/{title}/loans")
  ResponseEntity<Integer> lend(@PathVariable String title) {
    Book book = books.getObject().findById(title).orElseThrow();
    book.copies--;
    books.getObject().saveAndFlush(book);
    return ResponseEntity.status(book.copies < 0 ? 409 : 200).body(book.copies);
  }

  @ExactlyOnce(required = false)
  @PostMapping("/visits")
  int visit() {
    return visits.incrementAndGet();
  }

  @PostMapping("/plain")
  void plain() {}
}
