package dev.etx.appserver.internal.transaction.jpa;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionalEventListener;

/** A service as an application had it before Etx. */
class Notebook {
  private final Notes notes;
  private final ApplicationEventPublisher events;
  private final List<Note> announced = new CopyOnWriteArrayList<>();

  Notebook(Notes notes, ApplicationEventPublisher events) {
    this.notes = notes;
    this.events = events;
  }

  @Transactional
  public Note add(String id, String text) {
    Note note = notes.save(new Note(id, text));
    events.publishEvent(note);
    return note;
  }

  @Transactional(propagation = Propagation.REQUIRES_NEW)
  public void addAside(String id) {
    notes.save(new Note(id, id));
  }

  @Transactional
  public void edit(Runnable change) {
    change.run();
  }

  @TransactionalEventListener
  public void announce(Note note) {
    announced.add(note);
  }

  public long announcements(String id) {
    return announced.stream().filter(note -> note.id.equals(id)).count();
  }
}
