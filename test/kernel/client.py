"""A client that shares no code with ours. It prints what it saw as JSON."""

import hashlib
import io
import json
import queue
import sys
import tarfile

import git_f_s_pb2 as git
import grpc
import launcher_pb2 as launcher
import launcher_pb2_grpc
import script_host_pb2 as host
import script_host_pb2_grpc

address, patch_file = sys.argv[1:]
channel = grpc.insecure_channel(address)
auth = [("authorization", "Bearer t0ken")]
scripts = script_host_pb2_grpc.ScriptHostStub(channel)
with open(patch_file, "rb") as source:
    project = git.ProjectSpec(patch=git.Patch(patch=source.read()))


def request(path, **more):
    return host.RunRequest(file=git.FileSpec(project=project, path=path), stall_ms=20000, **more)


def status_of(call):
    try:
        call()
        return "OK"
    except grpc.RpcError as error:
        return error.code().name


def run_script():
    messages = list(scripts.RunScript(request("plain.ts", environment={"A": "é"}), metadata=auth))
    last = messages[-1].script_output
    return {
        "kinds": [message.WhichOneof("message") for message in messages],
        "first": [messages[0].new_task.description, str(messages[0].new_task.task.progress)],
        "output": [last.output, last.stdout],
        "stored": tarfile.open(fileobj=io.BytesIO(last.tarball)).getnames(),
    }


def session():
    outgoing = queue.Queue()
    seen = {}

    def send(**fields):
        outgoing.put(host.SessionClientMessage(**fields))

    send(run_request=request("asks.ts", request_id=7, dev_remotes=["/lib"]))
    send(run_request=request("stuck.ts", request_id=8))
    send(run_request=request("escapes.ts", request_id=9, dev_remotes=["/bad"]))
    for message in scripts.Session(iter(outgoing.get, None), metadata=auth):
        kind = message.WhichOneof("message")
        body = getattr(message, kind)
        if kind == "files_request":
            path = "index.ts" if body.remote == "/lib" else "../index.ts"
            files = [host.ProjectFile(path=path, data=b"export default 'mine';")]
            send(files_response=host.FilesResponse(request_id=body.request_id, files=files))
        elif kind == "credentials_request":
            token = host.OAuthCredentials(token="key")
            send(credentials_response=host.CredentialsResponse(request_id=body.request_id, oauth=token))
        elif kind == "confirmation_request" and body.description == "Close?":
            outgoing.put(None)
        elif kind == "confirmation_request":
            answer = {"response": host.ALLOWED} if body.description == "Yes?" else {}
            seen["asked"] = body.request_id, answer
        elif kind == "new_task" and body.description == "Stuck":
            send(cancel_request=host.CancelRequest(task_id=body.task.task_id))
        elif kind in ("script_output", "error"):
            seen[body.request_id] = body.json if kind == "script_output" else body.code
        # The run that closes our side goes on only once the others have ended.
        if "asked" in seen and 8 in seen and 9 in seen:
            request_id, answer = seen.pop("asked")
            send(confirmation_response=host.ConfirmationResponse(request_id=request_id, **answer))
    return seen


def transfer():
    stub = launcher_pb2_grpc.LauncherStub(channel)
    start = {"start": {"path": "../../new.tgz"}}
    parts = [{"fragment": {"id": id, "data": data}} for id, data in [(2, b"b"), (9, b"x"), (1, b"a"), (0, b"")]]

    def send(*messages):
        containers = [launcher.FileTransferContainer(**message) for message in messages]
        return stub.TransferNewKernel(iter(containers), metadata=auth)

    response = send(start, *parts, {"complete": {"ids": [1, 2]}})
    other = {"start": {"path": "other.tgz"}}
    return {
        "path": response.path,
        "hashed": response.sha3_224 == hashlib.sha3_224(b"ab").digest(),
        "refused": [
            status_of(lambda: send(other, *parts, {"complete": {"ids": [3]}})),
            status_of(lambda: send(other, *parts, {"abort": {}})),
            status_of(lambda: send(other, *parts)),
            status_of(lambda: send(*parts, other)),
            status_of(lambda: send(other, *parts, {"complete": {"ids": [1], "sha3_224": b"no"}})),
        ],
    }


def raw(path, data=b"", metadata=auth):
    return status_of(lambda: list(channel.unary_stream(path)(data, metadata=metadata)))


def old_client():
    """Bytes laid out by hand from bowler-proto 0.8.1's numbers, and so not from our protos."""
    file_spec = b"\x12\x07none.ts"
    run = channel.unary_stream("/bowler.script_host.ScriptHost/RunScript")
    replies = list(run(b"\x12" + bytes([len(file_spec)]) + file_spec, metadata=auth))
    return {
        "fields": [reply[0] >> 3 for reply in replies],
        "failed": b"\x08\x01\x10\x02" in replies[1],
        "paths": [
            raw("/bowler.lifecycle.Lifecycle/Keepalive"),
            raw("/bowler.lifecycle.Lifecycle/DebugPort"),
            raw("/bowler.git_f_s.GitFS/ClearCache"),
            raw("/bowler.policy.PolicyService/GetPolicyDocument"),
            raw("/bowler.launcher.Launcher/UpdateKernel", b"\x0a\x01x"),
            raw("/bowler.lifecycle.Lifecycle/Keepalive", metadata=[]),
        ],
    }


print(json.dumps({step.__name__: step() for step in [run_script, session, transfer, old_client]}))
