package dev.etx.appserver.internal.transaction.jpa;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.transaction.PersistenceContexts;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.hibernate.CacheMode;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.event.service.spi.EventListenerRegistry;
import org.hibernate.event.spi.EventType;
import org.hibernate.event.spi.InitializeCollectionEventListener;
import org.hibernate.event.spi.LoadEventListener;
import org.hibernate.event.spi.PostDeleteEvent;
import org.hibernate.event.spi.PostDeleteEventListener;
import org.hibernate.event.spi.PostInsertEvent;
import org.hibernate.event.spi.PostInsertEventListener;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.event.spi.PostLoadEventListener;
import org.hibernate.event.spi.PostUpdateEvent;
import org.hibernate.event.spi.PostUpdateEventListener;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows the entities of each attempt, to find changes that no transaction saved and to keep the
 * second-level cache true. Hibernate fills that cache at a commit which the attempt may take back.
 */
@SuppressWarnings("ThreadLocalUsage") // Each application has its own.
final class HibernateEntityWatch
    implements PostLoadEventListener,
        PostInsertEventListener,
        PostUpdateEventListener,
        PostDeleteEventListener {
  private static final Logger LOG = LoggerFactory.getLogger(HibernateEntityWatch.class);
  private static final int MAX_ENTITIES = 500;

  private final ThreadLocal<AttemptEntities> current = new ThreadLocal<>();
  private final List<SessionFactoryImplementor> caching = new ArrayList<>();

  HibernateEntityWatch(List<EntityManagerFactory> factories) {
    for (EntityManagerFactory factory : factories) {
      try {
        listen(factory.unwrap(SessionFactoryImplementor.class));
      } catch (PersistenceException anotherProvider) {
        LOG.warn(
            "An entity manager factory is not Hibernate's. Switch its shared cache off, or it may keep what an aborted exactly-once request wrote.");
      }
    }
  }

  private void listen(SessionFactoryImplementor factory) {
    EventListenerRegistry listeners =
        factory.getServiceRegistry().requireService(EventListenerRegistry.class);
    listeners.getEventListenerGroup(EventType.POST_LOAD).appendListener(this);
    listeners.getEventListenerGroup(EventType.POST_INSERT).appendListener(this);
    listeners.getEventListenerGroup(EventType.POST_UPDATE).appendListener(this);
    listeners.getEventListenerGroup(EventType.POST_DELETE).appendListener(this);
    if (!factory.getCache().getCacheRegionNames().isEmpty()) {
      caching.add(factory);
      LoadEventListener loads = (event, type) -> bypassCache(event.getSession());
      InitializeCollectionEventListener collections = event -> bypassCache(event.getSession());
      listeners.getEventListenerGroup(EventType.LOAD).prependListener(loads);
      listeners.getEventListenerGroup(EventType.INIT_COLLECTION).prependListener(collections);
      LOG.warn(
          "Hibernate's second-level cache shows other threads what an exactly-once request has written before that request commits. So these requests do not read from it, and Etx empties it when each of them ends.");
    }
  }

  /** Another thread may have cached a row as it was before this attempt changed it. */
  private void bypassCache(Session session) {
    if (current.get() != null) {
      session.setCacheMode(CacheMode.IGNORE);
    }
  }

  PersistenceContexts.EntityWatch start() {
    var entities = new AttemptEntities();
    current.set(entities);
    return entities;
  }

  @Override
  public void onPostLoad(PostLoadEvent event) {
    note(event.getPersister(), event.getId(), event.getEntity());
  }

  @Override
  public void onPostInsert(PostInsertEvent event) {
    note(event.getPersister(), event.getId(), event.getEntity());
  }

  @Override
  public void onPostUpdate(PostUpdateEvent event) {
    note(event.getPersister(), event.getId(), event.getEntity());
  }

  @Override
  public void onPostDelete(PostDeleteEvent event) {
    note(event.getPersister(), event.getId(), null);
  }

  @Override
  public boolean requiresPostCommitHandling(EntityPersister persister) {
    return false;
  }

  private void note(EntityPersister type, Object id, @Nullable Object entity) {
    AttemptEntities entities = current.get();
    if (entities != null) {

      entities.note(type, id, entity);
    }
  }

  /** One row: each object that has stood for it, and the values that were last read or written. */
  private static final class StoredRow {
    private final Set<Object> objects = Collections.newSetFromMap(new IdentityHashMap<>());
    private List<@Nullable Object> values = List.of();
  }

  private record RowKey(EntityPersister type, Object id) {}

  private final class AttemptEntities implements PersistenceContexts.EntityWatch {
    private final Map<RowKey, StoredRow> rows = new HashMap<>();
    private final IdentityHashMap<Object, List<@Nullable Object>> seen = new IdentityHashMap<>();

    void note(EntityPersister type, Object id, @Nullable Object entity) {
      var key = new RowKey(type, id);
      if (entity == null) {
        rows.remove(key);
      } else if (seen.size() < MAX_ENTITIES || rows.containsKey(key)) {
        StoredRow row = rows.computeIfAbsent(key, unused -> new StoredRow());
        row.objects.add(entity);
        row.values = values(type, entity);
        seen.put(entity, row.values);
      }
    }

    @Override
    public void forget() {
      rows.clear();
      seen.clear();
    }

    /** An object that has changed may have been merged into another, which was saved. */
    @Override
    public Optional<String> unsavedEntity() {
      for (Map.Entry<RowKey, StoredRow> row : rows.entrySet()) {
        EntityPersister type = row.getKey().type();
        for (Object entity : row.getValue().objects) {
          List<@Nullable Object> now = values(type, entity);
          if (differ(type, now, requireNonNull(seen.get(entity)))
              && differ(type, now, row.getValue().values)) {
            return Optional.of(type.getEntityName());
          }
        }
      }
      return Optional.empty();
    }

    @Override
    public void end() {
      current.remove();
      // A bulk update raises no event, and its own eviction came before the real commit.
      caching.forEach(factory -> factory.getCache().evictAllRegions());
    }
  }

  /** Copies of the simple values, and the ids of the entities referred to. */
  private static List<@Nullable Object> values(EntityPersister type, Object entity) {
    List<@Nullable Object> values = new ArrayList<>();
    Type[] types = type.getPropertyTypes();
    boolean[] updatable = type.getPropertyUpdateability();
    for (int i = 0; i < types.length; i++) {
      String name = type.getPropertyNames()[i];
      boolean compared =
          updatable[i]
              && !types[i].isCollectionType()
              && !types[i].isAnyType()
              && !(type.isVersioned()
                  && name.equals(type.getVersionMapping().getVersionAttribute().getAttributeName()))
              && Hibernate.isPropertyInitialized(entity, name);
      values.add(compared ? copy(type, types[i], type.getValue(entity, i)) : null);
    }
    return values;
  }

  private static @Nullable Object copy(EntityPersister owner, Type type, @Nullable Object value) {
    try {
      return value == null
          ? null
          : type.isEntityType()
              ? owner.getFactory().getPersistenceUnitUtil().getIdentifier(value)
              : type.deepCopy(value, owner.getFactory());
    } catch (RuntimeException e) {
      // It is only for a warning, which must not fail the request.
      return null;
    }
  }

  private static boolean differ(
      EntityPersister type, List<@Nullable Object> one, List<@Nullable Object> other) {
    Type[] types = type.getPropertyTypes();
    try {
      for (int i = 0; i < types.length; i++) {
        Object left = one.get(i);
        Object right = other.get(i);
        boolean byType = left != null && right != null && !types[i].isEntityType();
        if (byType ? !types[i].isEqual(left, right) : !Objects.equals(left, right)) {
          return true;
        }
      }
    } catch (RuntimeException e) {
      LOG.debug("The values of an entity {} cannot be compared", type.getEntityName(), e);
    }
    return false;
  }
}
