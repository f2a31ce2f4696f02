// Streams, events and recorded graphs.
#include "tests/ptx/runtime/machine.hpp"

#include <algorithm>

namespace rig {
namespace {

bool can_step(const CUstream_st &stream) {
    return !stream.queue.empty() && (!stream.queue.front().awaited || *stream.queue.front().awaited);
}

std::vector<cudaStream_t> streams_that_can_step(int gpu) {
    std::vector<cudaStream_t> found;
    for (cudaStream_t stream : machine().streams)
        if (stream->gpu == gpu && can_step(*stream))
            found.push_back(stream);
    return found;
}

void step(CUstream_st &stream) {
    const Operation operation = std::move(stream.queue.front());
    stream.queue.pop_front();
    if (operation.kind == Operation::UPLOAD)
        for (const CUstream_st *other : streams_that_can_step(stream.gpu))
            if (other != &stream && other->queue.front().kind == Operation::KERNEL)
                machine().counts.overlapped_uploads++;
    if (operation.action)
        operation.action();
}

cudaError_t wait_until(const Call &call, int gpu, const Mark &mark) {
    if (call.error != cudaSuccess)
        return call.error;
    machine().counts.waits++;
    if (mark)
        drain(gpu, mark);
    return machine().devices[gpu].faulted ? cudaErrorLaunchFailure : cudaSuccess;
}

Operation passing(const Mark &mark) {
    return {Operation::OTHER, [mark] { *mark = true; }, nullptr};
}

} // namespace

// A stream that is picked runs for a while, so that one may get far ahead of another.
void drain(int gpu, const Mark &until) {
    const auto reached = [&] { return until && *until; };
    for (std::vector<cudaStream_t> able; !reached() && !(able = streams_that_can_step(gpu)).empty();) {
        CUstream_st &stream = *able[machine().random() % able.size()];
        for (unsigned steps = 1U << machine().random() % 8; steps > 0 && can_step(stream) && !reached(); steps--)
            step(stream);
    }
}

cudaError_t enqueue(const Call &call, cudaStream_t stream, Operation operation) {
    if (!stream || stream->gpu != call.gpu)
        return violate("work for a stream that is not one of the current GPU's own");
    if (stream->capture && call.error != cudaSuccess)
        stream->capture->broken = true;
    else if (stream->capture)
        stream->capture->operations.push_back(std::move(operation));
    else if (call.error == cudaSuccess)
        stream->queue.push_back(std::move(operation));
    return call.error;
}

} // namespace rig

using namespace rig;

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *pStream, unsigned) {
    const Call call(__func__);
    if (create(call, pStream, {call.gpu, {}, nullptr}) == cudaSuccess)
        machine().streams.push_back(*pStream);
    return call.error;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    const Call call(__func__);
    if (stream->capture)
        violate("a stream is destroyed while it records a graph");
    drain(stream->gpu);
    std::vector<cudaStream_t> &streams = machine().streams;
    streams.erase(std::find(streams.begin(), streams.end(), stream));
    return destroy(call, stream);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    const Call call(__func__);
    if (stream->capture)
        return violate("waiting for a stream that records a graph");
    const Mark mark = std::make_shared<bool>();
    stream->queue.push_back(passing(mark));
    return wait_until(call, stream->gpu, mark);
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
    const Call call(__func__);
    return enqueue(call, stream, {Operation::OTHER, nullptr, event->mark});
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned) {
    const Call call(__func__);
    return create(call, event, {call.gpu, nullptr});
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return destroy(Call(__func__), event);
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    const Call call(__func__);
    if (event->gpu != call.gpu)
        return violate("recording another GPU's event");
    const Mark mark = std::make_shared<bool>();
    const cudaError_t error = enqueue(call, stream, passing(mark));
    if (error == cudaSuccess)
        event->mark = mark;
    return error;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    const Call call(__func__);
    return wait_until(call, event->gpu, event->mark);
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode) {
    const Call call(__func__);
    if (stream->capture)
        return violate("a stream already records a graph");
    if (call.error == cudaSuccess)
        stream->capture = std::make_unique<CUgraph_st>(CUgraph_st{stream->gpu, {}});
    return call.error;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *pGraph) {
    const Call call(__func__);
    const std::unique_ptr<CUgraph_st> recorded = std::move(stream->capture);
    if (!recorded)
        return violate("a stream records no graph");
    return recorded->broken ? cudaErrorStreamCaptureInvalidated : create(call, pGraph, *recorded);
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t *pGraphExec, cudaGraph_t graph, unsigned long long) {
    return create(Call(__func__), pGraphExec, {*graph});
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t graphExec, cudaStream_t stream) {
    const Call call(__func__);
    if (!graphExec || graphExec->gpu != call.gpu)
        return violate("replaying a graph that this GPU has not recorded");
    machine().counts.replays++;
    for (const Operation &operation : graphExec->operations)
        if (const cudaError_t error = enqueue(call, stream, operation))
            return error;
    return cudaSuccess;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
    return destroy(Call(__func__), graph);
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t graphExec) {
    return destroy(Call(__func__), graphExec);
}
