package dev.etx.etcd.internal.grpc;

import com.google.protobuf.ByteString;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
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
final class GrpcMessages {
  private GrpcMessages() {}

  static TxnRequest transaction(
      List<TxnCondition> guards, List<TxnOperation> then, List<TxnOperation> otherwise) {
    TxnRequest.Builder txn = TxnRequest.newBuilder();
    guards.forEach(guard -> txn.addCompare(compare(guard)));
    then.forEach(op -> txn.addSuccess(request(op)));
    otherwise.forEach(op -> txn.addFailure(request(op)));
    return txn.build();
  }

  static TxnResult applied(TxnResponse response) {
    return new TxnResult(
        response.getSucceeded(),
        entries(response).toList(),
        response.getHeader().getClusterId(),
        response.getHeader().getRevision());
  }

  static WatchRequest watch(KeyRange span, long fromRevision) {
    return WatchRequest.newBuilder()
        .setCreateRequest(
            WatchCreateRequest.newBuilder()
                .setKey(key(span.from()))
                .setRangeEnd(end(span))
                .setStartRevision(fromRevision))
        .build();
  }

  static StoreEntry entry(KeyValue pair) {
    return new StoreEntry(
        pair.getKey().toStringUtf8(),
        Bytes.of(pair.getValue().toByteArray()),
        pair.getLease(),
        pair.getModRevision());
  }

  private static Stream<StoreEntry> entries(TxnResponse response) {
    return response.getResponsesList().stream()
        .flatMap(
            op ->
                op.hasResponseTxn()
                    ? entries(op.getResponseTxn())
                    : op.getResponseRange().getKvsList().stream().map(GrpcMessages::entry));
  }

  private static Compare.Builder compare(TxnCondition guard) {
    if (guard instanceof TxnCondition.Absent absent) {
      return compare(absent.span().from(), CompareTarget.CREATE, CompareResult.EQUAL)
          .setRangeEnd(end(absent.span()))
          .setCreateRevision(0);
    } else if (guard instanceof TxnCondition.Holds holds) {
      return compare(holds.key(), CompareTarget.VALUE, CompareResult.EQUAL)
          .setValue(value(holds.value()));
    } else if (guard instanceof TxnCondition.Below below) {
      return compare(below.key(), CompareTarget.VALUE, CompareResult.LESS)
          .setValue(value(below.value()));
    }
    var written = (TxnCondition.WrittenSince) guard;
    return compare(written.key(), CompareTarget.MOD, CompareResult.GREATER)
        .setModRevision(written.revision() - 1);
  }

  private static Compare.Builder compare(String key, CompareTarget target, CompareResult result) {
    return Compare.newBuilder().setKey(key(key)).setTarget(target).setResult(result);
  }

  private static RequestOp.Builder request(TxnOperation op) {
    RequestOp.Builder request = RequestOp.newBuilder();
    if (op instanceof TxnOperation.Put put) {
      return request.setRequestPut(
          PutRequest.newBuilder()
              .setKey(key(put.key()))
              .setValue(value(put.value()))
              .setLease(put.lease()));
    } else if (op instanceof TxnOperation.Delete delete) {
      return request.setRequestDeleteRange(
          DeleteRangeRequest.newBuilder()
              .setKey(key(delete.span().from()))
              .setRangeEnd(end(delete.span())));
    } else if (op instanceof TxnOperation.Get get) {
      return request.setRequestRange(
          RangeRequest.newBuilder()
              .setKey(key(get.span().from()))
              .setRangeEnd(end(get.span()))
              .setLimit(get.limit()));
    }
    var when = (TxnOperation.When) op;
    return request.setRequestTxn(transaction(when.guards(), when.then(), when.otherwise()));
  }

  private static ByteString end(KeyRange span) {
    return span.isOneKey() ? ByteString.EMPTY : key(span.to());
  }

  private static ByteString key(String key) {
    return ByteString.copyFromUtf8(key);
  }

  private static ByteString value(Bytes value) {
    return ByteString.copyFrom(value.buffer());
  }
}
