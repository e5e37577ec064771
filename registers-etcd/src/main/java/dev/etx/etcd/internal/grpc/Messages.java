package dev.etx.etcd.internal.grpc;

import com.google.protobuf.ByteString;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.etcd.internal.store.Applied;
import dev.etx.etcd.internal.store.Entry;
import dev.etx.etcd.internal.store.Guard;
import dev.etx.etcd.internal.store.Op;
import dev.etx.etcd.internal.store.Span;
import io.etcd.jetcd.api.Compare;
import io.etcd.jetcd.api.Compare.CompareResult;
import io.etcd.jetcd.api.Compare.CompareTarget;
import io.etcd.jetcd.api.DeleteRangeRequest;
import io.etcd.jetcd.api.KeyValue;
import io.etcd.jetcd.api.PutRequest;
import io.etcd.jetcd.api.RangeRequest;
import io.etcd.jetcd.api.RequestOp;
import io.etcd.jetcd.api.TxnRequest;
import io.etcd.jetcd.api.TxnResponse;
import io.etcd.jetcd.api.WatchCreateRequest;
import io.etcd.jetcd.api.WatchRequest;
import java.util.List;
import java.util.stream.Stream;

/** The store's terms as etcd's messages, and back. */
final class Messages {
  private Messages() {}

  static TxnRequest transaction(List<Guard> guards, List<Op> then, List<Op> otherwise) {
    TxnRequest.Builder txn = TxnRequest.newBuilder();
    guards.forEach(guard -> txn.addCompare(compare(guard)));
    then.forEach(op -> txn.addSuccess(request(op)));
    otherwise.forEach(op -> txn.addFailure(request(op)));
    return txn.build();
  }

  static Applied applied(TxnResponse response) {
    return new Applied(
        response.getSucceeded(),
        entries(response).toList(),
        response.getHeader().getClusterId(),
        response.getHeader().getRevision());
  }

  static WatchRequest watch(Span span, long fromRevision) {
    return WatchRequest.newBuilder()
        .setCreateRequest(
            WatchCreateRequest.newBuilder()
                .setKey(key(span.from()))
                .setRangeEnd(end(span))
                .setStartRevision(fromRevision))
        .build();
  }

  static Entry entry(KeyValue pair) {
    return new Entry(
        pair.getKey().toStringUtf8(),
        Bytes.of(pair.getValue().toByteArray()),
        pair.getLease(),
        pair.getModRevision());
  }

  private static Stream<Entry> entries(TxnResponse response) {
    return response.getResponsesList().stream()
        .flatMap(
            op ->
                op.hasResponseTxn()
                    ? entries(op.getResponseTxn())
                    : op.getResponseRange().getKvsList().stream().map(Messages::entry));
  }

  private static Compare.Builder compare(Guard guard) {
    if (guard instanceof Guard.Absent absent) {
      return compare(absent.span().from(), CompareTarget.CREATE, CompareResult.EQUAL)
          .setRangeEnd(end(absent.span()))
          .setCreateRevision(0);
    } else if (guard instanceof Guard.Holds holds) {
      return compare(holds.key(), CompareTarget.VALUE, CompareResult.EQUAL)
          .setValue(value(holds.value()));
    } else if (guard instanceof Guard.Below below) {
      return compare(below.key(), CompareTarget.VALUE, CompareResult.LESS)
          .setValue(value(below.value()));
    }
    var written = (Guard.WrittenSince) guard;
    return compare(written.key(), CompareTarget.MOD, CompareResult.GREATER)
        .setModRevision(written.revision() - 1);
  }

  private static Compare.Builder compare(String key, CompareTarget target, CompareResult result) {
    return Compare.newBuilder().setKey(key(key)).setTarget(target).setResult(result);
  }

  private static RequestOp.Builder request(Op op) {
    RequestOp.Builder request = RequestOp.newBuilder();
    if (op instanceof Op.Put put) {
      return request.setRequestPut(
          PutRequest.newBuilder()
              .setKey(key(put.key()))
              .setValue(value(put.value()))
              .setLease(put.lease()));
    } else if (op instanceof Op.Delete delete) {
      return request.setRequestDeleteRange(
          DeleteRangeRequest.newBuilder()
              .setKey(key(delete.span().from()))
              .setRangeEnd(end(delete.span())));
    } else if (op instanceof Op.Get get) {
      return request.setRequestRange(
          RangeRequest.newBuilder()
              .setKey(key(get.span().from()))
              .setRangeEnd(end(get.span()))
              .setLimit(get.limit()));
    }
    var when = (Op.When) op;
    return request.setRequestTxn(transaction(when.guards(), when.then(), when.otherwise()));
  }

  private static ByteString end(Span span) {
    return span.isOneKey() ? ByteString.EMPTY : key(span.to());
  }

  private static ByteString key(String key) {
    return ByteString.copyFromUtf8(key);
  }

  private static ByteString value(Bytes value) {
    return ByteString.copyFrom(value.buffer());
  }
}
