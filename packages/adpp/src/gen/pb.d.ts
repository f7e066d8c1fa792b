import * as $protobuf from "protobufjs/minimal.js";
import Long = require("long");

/** Namespace anolis. */
export namespace anolis {

    /** Namespace deviceprovider. */
    namespace deviceprovider {

        /** Namespace v1. */
        namespace v1 {

            /**
             * Properties of a Request.
             * @deprecated Use anolis.deviceprovider.v1.Request.$Properties instead.
             */
            interface IRequest extends anolis.deviceprovider.v1.Request.$Properties {
            }

            /** Represents a Request. */
            class Request {

                /**
                 * Constructs a new Request.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.Request.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** Request requestId. */
                requestId: (number|Long);

                /** Request hello. */
                hello: (anolis.deviceprovider.v1.HelloRequest|null);

                /** Request listDevices. */
                listDevices: (anolis.deviceprovider.v1.ListDevicesRequest|null);

                /** Request describeDevice. */
                describeDevice: (anolis.deviceprovider.v1.DescribeDeviceRequest|null);

                /** Request readSignals. */
                readSignals: (anolis.deviceprovider.v1.ReadSignalsRequest|null);

                /** Request call. */
                call: (anolis.deviceprovider.v1.CallRequest|null);

                /** Request getHealth. */
                getHealth: (anolis.deviceprovider.v1.GetHealthRequest|null);

                /** Request waitReady. */
                waitReady: (anolis.deviceprovider.v1.WaitReadyRequest|null);

                /** Request payload. */
                payload?: ("hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady");

                /**
                 * Encodes the specified Request message. Does not implicitly {@link anolis.deviceprovider.v1.Request.verify|verify} messages.
                 * @param message Request message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.Request.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a Request message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Request & anolis.deviceprovider.v1.Request.$Shape} Request
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.Request & anolis.deviceprovider.v1.Request.$Shape;
            }

            namespace Request {

                /** Properties of a Request. */
                interface $Properties {

                    /** Request requestId */
                    requestId?: (number|Long);

                    /** Request hello */
                    hello?: (anolis.deviceprovider.v1.HelloRequest.$Properties|null);

                    /** Request listDevices */
                    listDevices?: (anolis.deviceprovider.v1.ListDevicesRequest.$Properties|null);

                    /** Request describeDevice */
                    describeDevice?: (anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties|null);

                    /** Request readSignals */
                    readSignals?: (anolis.deviceprovider.v1.ReadSignalsRequest.$Properties|null);

                    /** Request call */
                    call?: (anolis.deviceprovider.v1.CallRequest.$Properties|null);

                    /** Request getHealth */
                    getHealth?: (anolis.deviceprovider.v1.GetHealthRequest.$Properties|null);

                    /** Request waitReady */
                    waitReady?: (anolis.deviceprovider.v1.WaitReadyRequest.$Properties|null);

                    /** Request payload */
                    payload?: ("hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady");

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Narrowed shape of a Request. */
                type $Shape = {
                  requestId?: number|Long;
                  hello?: anolis.deviceprovider.v1.HelloRequest.$Shape|null;
                  listDevices?: anolis.deviceprovider.v1.ListDevicesRequest.$Shape|null;
                  describeDevice?: anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape|null;
                  readSignals?: anolis.deviceprovider.v1.ReadSignalsRequest.$Shape|null;
                  call?: anolis.deviceprovider.v1.CallRequest.$Shape|null;
                  getHealth?: anolis.deviceprovider.v1.GetHealthRequest.$Shape|null;
                  waitReady?: anolis.deviceprovider.v1.WaitReadyRequest.$Shape|null;
                  $unknowns?: Uint8Array[];
                } & (
                  ({ payload?: undefined; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "hello"; hello: anolis.deviceprovider.v1.HelloRequest.$Shape; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "listDevices"; hello?: null; listDevices: anolis.deviceprovider.v1.ListDevicesRequest.$Shape; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "describeDevice"; hello?: null; listDevices?: null; describeDevice: anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "readSignals"; hello?: null; listDevices?: null; describeDevice?: null; readSignals: anolis.deviceprovider.v1.ReadSignalsRequest.$Shape; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "call"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call: anolis.deviceprovider.v1.CallRequest.$Shape; getHealth?: null; waitReady?: null }|{ payload?: "getHealth"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth: anolis.deviceprovider.v1.GetHealthRequest.$Shape; waitReady?: null }|{ payload?: "waitReady"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady: anolis.deviceprovider.v1.WaitReadyRequest.$Shape })
                );
            }

            /**
             * Properties of a Response.
             * @deprecated Use anolis.deviceprovider.v1.Response.$Properties instead.
             */
            interface IResponse extends anolis.deviceprovider.v1.Response.$Properties {
            }

            /** Represents a Response. */
            class Response {

                /**
                 * Constructs a new Response.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.Response.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** Response requestId. */
                requestId: (number|Long);

                /** Response status. */
                status: anolis.deviceprovider.v1.Status;

                /** Response hello. */
                hello: (anolis.deviceprovider.v1.HelloResponse|null);

                /** Response listDevices. */
                listDevices: (anolis.deviceprovider.v1.ListDevicesResponse|null);

                /** Response describeDevice. */
                describeDevice: (anolis.deviceprovider.v1.DescribeDeviceResponse|null);

                /** Response readSignals. */
                readSignals: (anolis.deviceprovider.v1.ReadSignalsResponse|null);

                /** Response call. */
                call: (anolis.deviceprovider.v1.CallResponse|null);

                /** Response getHealth. */
                getHealth: (anolis.deviceprovider.v1.GetHealthResponse|null);

                /** Response waitReady. */
                waitReady: (anolis.deviceprovider.v1.WaitReadyResponse|null);

                /** Response payload. */
                payload?: ("hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady");

                /**
                 * Encodes the specified Response message. Does not implicitly {@link anolis.deviceprovider.v1.Response.verify|verify} messages.
                 * @param message Response message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.Response.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a Response message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Response & anolis.deviceprovider.v1.Response.$Shape} Response
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.Response & anolis.deviceprovider.v1.Response.$Shape;
            }

            namespace Response {

                /** Properties of a Response. */
                interface $Properties {

                    /** Response requestId */
                    requestId?: (number|Long);

                    /** Response status */
                    status?: anolis.deviceprovider.v1.Status.$Properties;

                    /** Response hello */
                    hello?: (anolis.deviceprovider.v1.HelloResponse.$Properties|null);

                    /** Response listDevices */
                    listDevices?: (anolis.deviceprovider.v1.ListDevicesResponse.$Properties|null);

                    /** Response describeDevice */
                    describeDevice?: (anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties|null);

                    /** Response readSignals */
                    readSignals?: (anolis.deviceprovider.v1.ReadSignalsResponse.$Properties|null);

                    /** Response call */
                    call?: (anolis.deviceprovider.v1.CallResponse.$Properties|null);

                    /** Response getHealth */
                    getHealth?: (anolis.deviceprovider.v1.GetHealthResponse.$Properties|null);

                    /** Response waitReady */
                    waitReady?: (anolis.deviceprovider.v1.WaitReadyResponse.$Properties|null);

                    /** Response payload */
                    payload?: ("hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady");

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Narrowed shape of a Response. */
                type $Shape = {
                  requestId?: number|Long;
                  status?: anolis.deviceprovider.v1.Status.$Shape;
                  hello?: anolis.deviceprovider.v1.HelloResponse.$Shape|null;
                  listDevices?: anolis.deviceprovider.v1.ListDevicesResponse.$Shape|null;
                  describeDevice?: anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape|null;
                  readSignals?: anolis.deviceprovider.v1.ReadSignalsResponse.$Shape|null;
                  call?: anolis.deviceprovider.v1.CallResponse.$Shape|null;
                  getHealth?: anolis.deviceprovider.v1.GetHealthResponse.$Shape|null;
                  waitReady?: anolis.deviceprovider.v1.WaitReadyResponse.$Shape|null;
                  $unknowns?: Uint8Array[];
                } & (
                  ({ payload?: undefined; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "hello"; hello: anolis.deviceprovider.v1.HelloResponse.$Shape; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "listDevices"; hello?: null; listDevices: anolis.deviceprovider.v1.ListDevicesResponse.$Shape; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "describeDevice"; hello?: null; listDevices?: null; describeDevice: anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "readSignals"; hello?: null; listDevices?: null; describeDevice?: null; readSignals: anolis.deviceprovider.v1.ReadSignalsResponse.$Shape; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "call"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call: anolis.deviceprovider.v1.CallResponse.$Shape; getHealth?: null; waitReady?: null }|{ payload?: "getHealth"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth: anolis.deviceprovider.v1.GetHealthResponse.$Shape; waitReady?: null }|{ payload?: "waitReady"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady: anolis.deviceprovider.v1.WaitReadyResponse.$Shape })
                );
            }

            /**
             * Properties of a Status.
             * @deprecated Use anolis.deviceprovider.v1.Status.$Properties instead.
             */
            interface IStatus extends anolis.deviceprovider.v1.Status.$Properties {
            }

            /** Represents a Status. */
            class Status {

                /**
                 * Constructs a new Status.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.Status.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** Status code. */
                code: anolis.deviceprovider.v1.Status.Code;

                /** Status message. */
                message: string;

                /** Status details. */
                details: { [k: string]: string };

                /**
                 * Encodes the specified Status message. Does not implicitly {@link anolis.deviceprovider.v1.Status.verify|verify} messages.
                 * @param message Status message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.Status.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a Status message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Status & anolis.deviceprovider.v1.Status.$Shape} Status
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.Status & anolis.deviceprovider.v1.Status.$Shape;
            }

            namespace Status {

                /** Properties of a Status. */
                interface $Properties {

                    /** Status code */
                    code?: anolis.deviceprovider.v1.Status.Code;

                    /** Status message */
                    message?: string;

                    /** Status details */
                    details?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a Status. */
                type $Shape = anolis.deviceprovider.v1.Status.$Properties;

                /** Code enum. */
                enum Code {

                    /** CODE_UNSPECIFIED value */
                    CODE_UNSPECIFIED = 0,

                    /** CODE_OK value */
                    CODE_OK = 1,

                    /** CODE_INVALID_ARGUMENT value */
                    CODE_INVALID_ARGUMENT = 10,

                    /** CODE_NOT_FOUND value */
                    CODE_NOT_FOUND = 11,

                    /** CODE_FAILED_PRECONDITION value */
                    CODE_FAILED_PRECONDITION = 12,

                    /** CODE_OUT_OF_RANGE value */
                    CODE_OUT_OF_RANGE = 13,

                    /** CODE_UNIMPLEMENTED value */
                    CODE_UNIMPLEMENTED = 14,

                    /** CODE_DEADLINE_EXCEEDED value */
                    CODE_DEADLINE_EXCEEDED = 20,

                    /** CODE_UNAVAILABLE value */
                    CODE_UNAVAILABLE = 21,

                    /** CODE_RESOURCE_EXHAUSTED value */
                    CODE_RESOURCE_EXHAUSTED = 22,

                    /** CODE_INTERNAL value */
                    CODE_INTERNAL = 30,

                    /** CODE_DATA_LOSS value */
                    CODE_DATA_LOSS = 31
                }
            }

            /**
             * Properties of a HelloRequest.
             * @deprecated Use anolis.deviceprovider.v1.HelloRequest.$Properties instead.
             */
            interface IHelloRequest extends anolis.deviceprovider.v1.HelloRequest.$Properties {
            }

            /** Represents a HelloRequest. */
            class HelloRequest {

                /**
                 * Constructs a new HelloRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.HelloRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** HelloRequest protocolVersion. */
                protocolVersion: string;

                /** HelloRequest clientName. */
                clientName: string;

                /** HelloRequest clientVersion. */
                clientVersion: string;

                /**
                 * Encodes the specified HelloRequest message. Does not implicitly {@link anolis.deviceprovider.v1.HelloRequest.verify|verify} messages.
                 * @param message HelloRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.HelloRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a HelloRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.HelloRequest & anolis.deviceprovider.v1.HelloRequest.$Shape} HelloRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.HelloRequest & anolis.deviceprovider.v1.HelloRequest.$Shape;
            }

            namespace HelloRequest {

                /** Properties of a HelloRequest. */
                interface $Properties {

                    /** HelloRequest protocolVersion */
                    protocolVersion?: string;

                    /** HelloRequest clientName */
                    clientName?: string;

                    /** HelloRequest clientVersion */
                    clientVersion?: string;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a HelloRequest. */
                type $Shape = anolis.deviceprovider.v1.HelloRequest.$Properties;
            }

            /**
             * Properties of a HelloResponse.
             * @deprecated Use anolis.deviceprovider.v1.HelloResponse.$Properties instead.
             */
            interface IHelloResponse extends anolis.deviceprovider.v1.HelloResponse.$Properties {
            }

            /** Represents a HelloResponse. */
            class HelloResponse {

                /**
                 * Constructs a new HelloResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.HelloResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** HelloResponse protocolVersion. */
                protocolVersion: string;

                /** HelloResponse providerName. */
                providerName: string;

                /** HelloResponse providerVersion. */
                providerVersion: string;

                /** HelloResponse metadata. */
                metadata: { [k: string]: string };

                /**
                 * Encodes the specified HelloResponse message. Does not implicitly {@link anolis.deviceprovider.v1.HelloResponse.verify|verify} messages.
                 * @param message HelloResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.HelloResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a HelloResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.HelloResponse & anolis.deviceprovider.v1.HelloResponse.$Shape} HelloResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.HelloResponse & anolis.deviceprovider.v1.HelloResponse.$Shape;
            }

            namespace HelloResponse {

                /** Properties of a HelloResponse. */
                interface $Properties {

                    /** HelloResponse protocolVersion */
                    protocolVersion?: string;

                    /** HelloResponse providerName */
                    providerName?: string;

                    /** HelloResponse providerVersion */
                    providerVersion?: string;

                    /** HelloResponse metadata */
                    metadata?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a HelloResponse. */
                type $Shape = anolis.deviceprovider.v1.HelloResponse.$Properties;
            }

            /**
             * Properties of a WaitReadyRequest.
             * @deprecated Use anolis.deviceprovider.v1.WaitReadyRequest.$Properties instead.
             */
            interface IWaitReadyRequest extends anolis.deviceprovider.v1.WaitReadyRequest.$Properties {
            }

            /** Represents a WaitReadyRequest. */
            class WaitReadyRequest {

                /**
                 * Constructs a new WaitReadyRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.WaitReadyRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** WaitReadyRequest maxWaitMsHint. */
                maxWaitMsHint: number;

                /**
                 * Encodes the specified WaitReadyRequest message. Does not implicitly {@link anolis.deviceprovider.v1.WaitReadyRequest.verify|verify} messages.
                 * @param message WaitReadyRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.WaitReadyRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a WaitReadyRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.WaitReadyRequest & anolis.deviceprovider.v1.WaitReadyRequest.$Shape} WaitReadyRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.WaitReadyRequest & anolis.deviceprovider.v1.WaitReadyRequest.$Shape;
            }

            namespace WaitReadyRequest {

                /** Properties of a WaitReadyRequest. */
                interface $Properties {

                    /** WaitReadyRequest maxWaitMsHint */
                    maxWaitMsHint?: number;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a WaitReadyRequest. */
                type $Shape = anolis.deviceprovider.v1.WaitReadyRequest.$Properties;
            }

            /**
             * Properties of a WaitReadyResponse.
             * @deprecated Use anolis.deviceprovider.v1.WaitReadyResponse.$Properties instead.
             */
            interface IWaitReadyResponse extends anolis.deviceprovider.v1.WaitReadyResponse.$Properties {
            }

            /** Represents a WaitReadyResponse. */
            class WaitReadyResponse {

                /**
                 * Constructs a new WaitReadyResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.WaitReadyResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** WaitReadyResponse diagnostics. */
                diagnostics: { [k: string]: string };

                /**
                 * Encodes the specified WaitReadyResponse message. Does not implicitly {@link anolis.deviceprovider.v1.WaitReadyResponse.verify|verify} messages.
                 * @param message WaitReadyResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.WaitReadyResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a WaitReadyResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.WaitReadyResponse & anolis.deviceprovider.v1.WaitReadyResponse.$Shape} WaitReadyResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.WaitReadyResponse & anolis.deviceprovider.v1.WaitReadyResponse.$Shape;
            }

            namespace WaitReadyResponse {

                /** Properties of a WaitReadyResponse. */
                interface $Properties {

                    /** WaitReadyResponse diagnostics */
                    diagnostics?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a WaitReadyResponse. */
                type $Shape = anolis.deviceprovider.v1.WaitReadyResponse.$Properties;
            }

            /**
             * Properties of a ListDevicesRequest.
             * @deprecated Use anolis.deviceprovider.v1.ListDevicesRequest.$Properties instead.
             */
            interface IListDevicesRequest extends anolis.deviceprovider.v1.ListDevicesRequest.$Properties {
            }

            /** Represents a ListDevicesRequest. */
            class ListDevicesRequest {

                /**
                 * Constructs a new ListDevicesRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.ListDevicesRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** ListDevicesRequest includeHealth. */
                includeHealth: boolean;

                /**
                 * Encodes the specified ListDevicesRequest message. Does not implicitly {@link anolis.deviceprovider.v1.ListDevicesRequest.verify|verify} messages.
                 * @param message ListDevicesRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.ListDevicesRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a ListDevicesRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ListDevicesRequest & anolis.deviceprovider.v1.ListDevicesRequest.$Shape} ListDevicesRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.ListDevicesRequest & anolis.deviceprovider.v1.ListDevicesRequest.$Shape;
            }

            namespace ListDevicesRequest {

                /** Properties of a ListDevicesRequest. */
                interface $Properties {

                    /** ListDevicesRequest includeHealth */
                    includeHealth?: boolean;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a ListDevicesRequest. */
                type $Shape = anolis.deviceprovider.v1.ListDevicesRequest.$Properties;
            }

            /**
             * Properties of a ListDevicesResponse.
             * @deprecated Use anolis.deviceprovider.v1.ListDevicesResponse.$Properties instead.
             */
            interface IListDevicesResponse extends anolis.deviceprovider.v1.ListDevicesResponse.$Properties {
            }

            /** Represents a ListDevicesResponse. */
            class ListDevicesResponse {

                /**
                 * Constructs a new ListDevicesResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.ListDevicesResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** ListDevicesResponse devices. */
                devices: anolis.deviceprovider.v1.Device[];

                /** ListDevicesResponse deviceHealth. */
                deviceHealth: anolis.deviceprovider.v1.DeviceHealth[];

                /**
                 * Encodes the specified ListDevicesResponse message. Does not implicitly {@link anolis.deviceprovider.v1.ListDevicesResponse.verify|verify} messages.
                 * @param message ListDevicesResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.ListDevicesResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a ListDevicesResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ListDevicesResponse & anolis.deviceprovider.v1.ListDevicesResponse.$Shape} ListDevicesResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.ListDevicesResponse & anolis.deviceprovider.v1.ListDevicesResponse.$Shape;
            }

            namespace ListDevicesResponse {

                /** Properties of a ListDevicesResponse. */
                interface $Properties {

                    /** ListDevicesResponse devices */
                    devices?: anolis.deviceprovider.v1.Device.$Properties[];

                    /** ListDevicesResponse deviceHealth */
                    deviceHealth?: anolis.deviceprovider.v1.DeviceHealth.$Properties[];

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a ListDevicesResponse. */
                type $Shape = anolis.deviceprovider.v1.ListDevicesResponse.$Properties;
            }

            /**
             * Properties of a DescribeDeviceRequest.
             * @deprecated Use anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties instead.
             */
            interface IDescribeDeviceRequest extends anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties {
            }

            /** Represents a DescribeDeviceRequest. */
            class DescribeDeviceRequest {

                /**
                 * Constructs a new DescribeDeviceRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** DescribeDeviceRequest deviceId. */
                deviceId: string;

                /**
                 * Encodes the specified DescribeDeviceRequest message. Does not implicitly {@link anolis.deviceprovider.v1.DescribeDeviceRequest.verify|verify} messages.
                 * @param message DescribeDeviceRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a DescribeDeviceRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.DescribeDeviceRequest & anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape} DescribeDeviceRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.DescribeDeviceRequest & anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape;
            }

            namespace DescribeDeviceRequest {

                /** Properties of a DescribeDeviceRequest. */
                interface $Properties {

                    /** DescribeDeviceRequest deviceId */
                    deviceId?: string;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a DescribeDeviceRequest. */
                type $Shape = anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties;
            }

            /**
             * Properties of a DescribeDeviceResponse.
             * @deprecated Use anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties instead.
             */
            interface IDescribeDeviceResponse extends anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties {
            }

            /** Represents a DescribeDeviceResponse. */
            class DescribeDeviceResponse {

                /**
                 * Constructs a new DescribeDeviceResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** DescribeDeviceResponse device. */
                device: anolis.deviceprovider.v1.Device;

                /** DescribeDeviceResponse capabilities. */
                capabilities: anolis.deviceprovider.v1.CapabilitySet;

                /**
                 * Encodes the specified DescribeDeviceResponse message. Does not implicitly {@link anolis.deviceprovider.v1.DescribeDeviceResponse.verify|verify} messages.
                 * @param message DescribeDeviceResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a DescribeDeviceResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.DescribeDeviceResponse & anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape} DescribeDeviceResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.DescribeDeviceResponse & anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape;
            }

            namespace DescribeDeviceResponse {

                /** Properties of a DescribeDeviceResponse. */
                interface $Properties {

                    /** DescribeDeviceResponse device */
                    device?: anolis.deviceprovider.v1.Device.$Properties;

                    /** DescribeDeviceResponse capabilities */
                    capabilities?: anolis.deviceprovider.v1.CapabilitySet.$Properties;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a DescribeDeviceResponse. */
                type $Shape = anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties;
            }

            /**
             * Properties of a Device.
             * @deprecated Use anolis.deviceprovider.v1.Device.$Properties instead.
             */
            interface IDevice extends anolis.deviceprovider.v1.Device.$Properties {
            }

            /** Represents a Device. */
            class Device {

                /**
                 * Constructs a new Device.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.Device.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** Device deviceId. */
                deviceId: string;

                /** Device providerName. */
                providerName: string;

                /** Device typeId. */
                typeId: string;

                /** Device typeVersion. */
                typeVersion: string;

                /** Device label. */
                label: string;

                /** Device address. */
                address: string;

                /** Device tags. */
                tags: { [k: string]: string };

                /**
                 * Encodes the specified Device message. Does not implicitly {@link anolis.deviceprovider.v1.Device.verify|verify} messages.
                 * @param message Device message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.Device.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a Device message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Device & anolis.deviceprovider.v1.Device.$Shape} Device
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.Device & anolis.deviceprovider.v1.Device.$Shape;
            }

            namespace Device {

                /** Properties of a Device. */
                interface $Properties {

                    /** Device deviceId */
                    deviceId?: string;

                    /** Device providerName */
                    providerName?: string;

                    /** Device typeId */
                    typeId?: string;

                    /** Device typeVersion */
                    typeVersion?: string;

                    /** Device label */
                    label?: string;

                    /** Device address */
                    address?: string;

                    /** Device tags */
                    tags?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a Device. */
                type $Shape = anolis.deviceprovider.v1.Device.$Properties;
            }

            /**
             * Properties of a CapabilitySet.
             * @deprecated Use anolis.deviceprovider.v1.CapabilitySet.$Properties instead.
             */
            interface ICapabilitySet extends anolis.deviceprovider.v1.CapabilitySet.$Properties {
            }

            /** Represents a CapabilitySet. */
            class CapabilitySet {

                /**
                 * Constructs a new CapabilitySet.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.CapabilitySet.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** CapabilitySet functions. */
                functions: anolis.deviceprovider.v1.FunctionSpec[];

                /** CapabilitySet signals. */
                signals: anolis.deviceprovider.v1.SignalSpec[];

                /**
                 * Encodes the specified CapabilitySet message. Does not implicitly {@link anolis.deviceprovider.v1.CapabilitySet.verify|verify} messages.
                 * @param message CapabilitySet message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.CapabilitySet.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a CapabilitySet message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.CapabilitySet & anolis.deviceprovider.v1.CapabilitySet.$Shape} CapabilitySet
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.CapabilitySet & anolis.deviceprovider.v1.CapabilitySet.$Shape;
            }

            namespace CapabilitySet {

                /** Properties of a CapabilitySet. */
                interface $Properties {

                    /** CapabilitySet functions */
                    functions?: anolis.deviceprovider.v1.FunctionSpec.$Properties[];

                    /** CapabilitySet signals */
                    signals?: anolis.deviceprovider.v1.SignalSpec.$Properties[];

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a CapabilitySet. */
                type $Shape = anolis.deviceprovider.v1.CapabilitySet.$Properties;
            }

            /**
             * Properties of a FunctionSpec.
             * @deprecated Use anolis.deviceprovider.v1.FunctionSpec.$Properties instead.
             */
            interface IFunctionSpec extends anolis.deviceprovider.v1.FunctionSpec.$Properties {
            }

            /** Represents a FunctionSpec. */
            class FunctionSpec {

                /**
                 * Constructs a new FunctionSpec.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.FunctionSpec.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** FunctionSpec functionId. */
                functionId: number;

                /** FunctionSpec name. */
                name: string;

                /** FunctionSpec description. */
                description: string;

                /** FunctionSpec policy. */
                policy: anolis.deviceprovider.v1.FunctionPolicy;

                /** FunctionSpec args. */
                args: anolis.deviceprovider.v1.ArgSpec[];

                /** FunctionSpec results. */
                results: anolis.deviceprovider.v1.ArgSpec[];

                /**
                 * Encodes the specified FunctionSpec message. Does not implicitly {@link anolis.deviceprovider.v1.FunctionSpec.verify|verify} messages.
                 * @param message FunctionSpec message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.FunctionSpec.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a FunctionSpec message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.FunctionSpec & anolis.deviceprovider.v1.FunctionSpec.$Shape} FunctionSpec
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.FunctionSpec & anolis.deviceprovider.v1.FunctionSpec.$Shape;
            }

            namespace FunctionSpec {

                /** Properties of a FunctionSpec. */
                interface $Properties {

                    /** FunctionSpec functionId */
                    functionId?: number;

                    /** FunctionSpec name */
                    name?: string;

                    /** FunctionSpec description */
                    description?: string;

                    /** FunctionSpec policy */
                    policy?: anolis.deviceprovider.v1.FunctionPolicy.$Properties;

                    /** FunctionSpec args */
                    args?: anolis.deviceprovider.v1.ArgSpec.$Properties[];

                    /** FunctionSpec results */
                    results?: anolis.deviceprovider.v1.ArgSpec.$Properties[];

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a FunctionSpec. */
                type $Shape = anolis.deviceprovider.v1.FunctionSpec.$Properties;
            }

            /**
             * Properties of a FunctionPolicy.
             * @deprecated Use anolis.deviceprovider.v1.FunctionPolicy.$Properties instead.
             */
            interface IFunctionPolicy extends anolis.deviceprovider.v1.FunctionPolicy.$Properties {
            }

            /** Represents a FunctionPolicy. */
            class FunctionPolicy {

                /**
                 * Constructs a new FunctionPolicy.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.FunctionPolicy.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** FunctionPolicy category. */
                category: anolis.deviceprovider.v1.FunctionPolicy.Category;

                /** FunctionPolicy allowedModes. */
                allowedModes: string[];

                /** FunctionPolicy requiresLease. */
                requiresLease: boolean;

                /** FunctionPolicy safetyProfile. */
                safetyProfile: string;

                /** FunctionPolicy minIntervalMs. */
                minIntervalMs: number;

                /** FunctionPolicy isIdempotent. */
                isIdempotent: boolean;

                /**
                 * Encodes the specified FunctionPolicy message. Does not implicitly {@link anolis.deviceprovider.v1.FunctionPolicy.verify|verify} messages.
                 * @param message FunctionPolicy message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.FunctionPolicy.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a FunctionPolicy message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.FunctionPolicy & anolis.deviceprovider.v1.FunctionPolicy.$Shape} FunctionPolicy
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.FunctionPolicy & anolis.deviceprovider.v1.FunctionPolicy.$Shape;
            }

            namespace FunctionPolicy {

                /** Properties of a FunctionPolicy. */
                interface $Properties {

                    /** FunctionPolicy category */
                    category?: anolis.deviceprovider.v1.FunctionPolicy.Category;

                    /** FunctionPolicy allowedModes */
                    allowedModes?: string[];

                    /** FunctionPolicy requiresLease */
                    requiresLease?: boolean;

                    /** FunctionPolicy safetyProfile */
                    safetyProfile?: string;

                    /** FunctionPolicy minIntervalMs */
                    minIntervalMs?: number;

                    /** FunctionPolicy isIdempotent */
                    isIdempotent?: boolean;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a FunctionPolicy. */
                type $Shape = anolis.deviceprovider.v1.FunctionPolicy.$Properties;

                /** Category enum. */
                enum Category {

                    /** CATEGORY_UNSPECIFIED value */
                    CATEGORY_UNSPECIFIED = 0,

                    /** CATEGORY_READ value */
                    CATEGORY_READ = 1,

                    /** CATEGORY_CONFIG value */
                    CATEGORY_CONFIG = 2,

                    /** CATEGORY_ACTUATE value */
                    CATEGORY_ACTUATE = 3
                }
            }

            /**
             * Properties of a SignalSpec.
             * @deprecated Use anolis.deviceprovider.v1.SignalSpec.$Properties instead.
             */
            interface ISignalSpec extends anolis.deviceprovider.v1.SignalSpec.$Properties {
            }

            /** Represents a SignalSpec. */
            class SignalSpec {

                /**
                 * Constructs a new SignalSpec.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.SignalSpec.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** SignalSpec signalId. */
                signalId: string;

                /** SignalSpec name. */
                name: string;

                /** SignalSpec description. */
                description: string;

                /** SignalSpec valueType. */
                valueType: anolis.deviceprovider.v1.ValueType;

                /** SignalSpec unit. */
                unit: string;

                /** SignalSpec pollHintHz. */
                pollHintHz: number;

                /** SignalSpec staleAfterMs. */
                staleAfterMs: number;

                /**
                 * Encodes the specified SignalSpec message. Does not implicitly {@link anolis.deviceprovider.v1.SignalSpec.verify|verify} messages.
                 * @param message SignalSpec message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.SignalSpec.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a SignalSpec message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.SignalSpec & anolis.deviceprovider.v1.SignalSpec.$Shape} SignalSpec
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.SignalSpec & anolis.deviceprovider.v1.SignalSpec.$Shape;
            }

            namespace SignalSpec {

                /** Properties of a SignalSpec. */
                interface $Properties {

                    /** SignalSpec signalId */
                    signalId?: string;

                    /** SignalSpec name */
                    name?: string;

                    /** SignalSpec description */
                    description?: string;

                    /** SignalSpec valueType */
                    valueType?: anolis.deviceprovider.v1.ValueType;

                    /** SignalSpec unit */
                    unit?: string;

                    /** SignalSpec pollHintHz */
                    pollHintHz?: number;

                    /** SignalSpec staleAfterMs */
                    staleAfterMs?: number;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a SignalSpec. */
                type $Shape = anolis.deviceprovider.v1.SignalSpec.$Properties;
            }

            /**
             * Properties of an ArgSpec.
             * @deprecated Use anolis.deviceprovider.v1.ArgSpec.$Properties instead.
             */
            interface IArgSpec extends anolis.deviceprovider.v1.ArgSpec.$Properties {
            }

            /** Represents an ArgSpec. */
            class ArgSpec {

                /**
                 * Constructs a new ArgSpec.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.ArgSpec.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** ArgSpec name. */
                name: string;

                /** ArgSpec type. */
                type: anolis.deviceprovider.v1.ValueType;

                /** ArgSpec unit. */
                unit: string;

                /** ArgSpec description. */
                description: string;

                /** ArgSpec required. */
                required: boolean;

                /** ArgSpec minDouble. */
                minDouble: (number|null);

                /** ArgSpec maxDouble. */
                maxDouble: (number|null);

                /** ArgSpec minInt64. */
                minInt64: (number|Long|null);

                /** ArgSpec maxInt64. */
                maxInt64: (number|Long|null);

                /** ArgSpec minUint64. */
                minUint64: (number|Long|null);

                /** ArgSpec maxUint64. */
                maxUint64: (number|Long|null);

                /** ArgSpec allowedValues. */
                allowedValues: string[];

                /**
                 * Encodes the specified ArgSpec message. Does not implicitly {@link anolis.deviceprovider.v1.ArgSpec.verify|verify} messages.
                 * @param message ArgSpec message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.ArgSpec.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes an ArgSpec message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ArgSpec & anolis.deviceprovider.v1.ArgSpec.$Shape} ArgSpec
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.ArgSpec & anolis.deviceprovider.v1.ArgSpec.$Shape;
            }

            namespace ArgSpec {

                /** Properties of an ArgSpec. */
                interface $Properties {

                    /** ArgSpec name */
                    name?: string;

                    /** ArgSpec type */
                    type?: anolis.deviceprovider.v1.ValueType;

                    /** ArgSpec unit */
                    unit?: string;

                    /** ArgSpec description */
                    description?: string;

                    /** ArgSpec required */
                    required?: boolean;

                    /** ArgSpec minDouble */
                    minDouble?: (number|null);

                    /** ArgSpec maxDouble */
                    maxDouble?: (number|null);

                    /** ArgSpec minInt64 */
                    minInt64?: (number|Long|null);

                    /** ArgSpec maxInt64 */
                    maxInt64?: (number|Long|null);

                    /** ArgSpec minUint64 */
                    minUint64?: (number|Long|null);

                    /** ArgSpec maxUint64 */
                    maxUint64?: (number|Long|null);

                    /** ArgSpec allowedValues */
                    allowedValues?: string[];

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of an ArgSpec. */
                type $Shape = anolis.deviceprovider.v1.ArgSpec.$Properties;
            }

            /** ValueType enum. */
            enum ValueType {

                /** VALUE_TYPE_UNSPECIFIED value */
                VALUE_TYPE_UNSPECIFIED = 0,

                /** VALUE_TYPE_BOOL value */
                VALUE_TYPE_BOOL = 1,

                /** VALUE_TYPE_INT64 value */
                VALUE_TYPE_INT64 = 2,

                /** VALUE_TYPE_UINT64 value */
                VALUE_TYPE_UINT64 = 3,

                /** VALUE_TYPE_DOUBLE value */
                VALUE_TYPE_DOUBLE = 4,

                /** VALUE_TYPE_STRING value */
                VALUE_TYPE_STRING = 5,

                /** VALUE_TYPE_BYTES value */
                VALUE_TYPE_BYTES = 6
            }

            /**
             * Properties of a Value.
             * @deprecated Use anolis.deviceprovider.v1.Value.$Properties instead.
             */
            interface IValue extends anolis.deviceprovider.v1.Value.$Properties {
            }

            /** Represents a Value. */
            class Value {

                /**
                 * Constructs a new Value.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.Value.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** Value type. */
                type: anolis.deviceprovider.v1.ValueType;

                /** Value boolValue. */
                boolValue: (boolean|null);

                /** Value int64Value. */
                int64Value: (number|Long|null);

                /** Value uint64Value. */
                uint64Value: (number|Long|null);

                /** Value doubleValue. */
                doubleValue: (number|null);

                /** Value stringValue. */
                stringValue: (string|null);

                /** Value bytesValue. */
                bytesValue: (Uint8Array|null);

                /** Value kind. */
                kind?: ("boolValue"|"int64Value"|"uint64Value"|"doubleValue"|"stringValue"|"bytesValue");

                /**
                 * Encodes the specified Value message. Does not implicitly {@link anolis.deviceprovider.v1.Value.verify|verify} messages.
                 * @param message Value message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.Value.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a Value message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Value & anolis.deviceprovider.v1.Value.$Shape} Value
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.Value & anolis.deviceprovider.v1.Value.$Shape;
            }

            namespace Value {

                /** Properties of a Value. */
                interface $Properties {

                    /** Value type */
                    type?: anolis.deviceprovider.v1.ValueType;

                    /** Value boolValue */
                    boolValue?: (boolean|null);

                    /** Value int64Value */
                    int64Value?: (number|Long|null);

                    /** Value uint64Value */
                    uint64Value?: (number|Long|null);

                    /** Value doubleValue */
                    doubleValue?: (number|null);

                    /** Value stringValue */
                    stringValue?: (string|null);

                    /** Value bytesValue */
                    bytesValue?: (Uint8Array|null);

                    /** Value kind */
                    kind?: ("boolValue"|"int64Value"|"uint64Value"|"doubleValue"|"stringValue"|"bytesValue");

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Narrowed shape of a Value. */
                type $Shape = {
                  type?: anolis.deviceprovider.v1.ValueType;
                  boolValue?: boolean|null;
                  int64Value?: number|Long|null;
                  uint64Value?: number|Long|null;
                  doubleValue?: number|null;
                  stringValue?: string|null;
                  bytesValue?: Uint8Array|null;
                  $unknowns?: Uint8Array[];
                } & (
                  ({ kind?: undefined; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "boolValue"; boolValue: boolean; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "int64Value"; boolValue?: null; int64Value: number|Long; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "uint64Value"; boolValue?: null; int64Value?: null; uint64Value: number|Long; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "doubleValue"; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue: number; stringValue?: null; bytesValue?: null }|{ kind?: "stringValue"; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue: string; bytesValue?: null }|{ kind?: "bytesValue"; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue: Uint8Array })
                );
            }

            /**
             * Properties of a ReadSignalsRequest.
             * @deprecated Use anolis.deviceprovider.v1.ReadSignalsRequest.$Properties instead.
             */
            interface IReadSignalsRequest extends anolis.deviceprovider.v1.ReadSignalsRequest.$Properties {
            }

            /** Represents a ReadSignalsRequest. */
            class ReadSignalsRequest {

                /**
                 * Constructs a new ReadSignalsRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.ReadSignalsRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** ReadSignalsRequest deviceId. */
                deviceId: string;

                /** ReadSignalsRequest signalIds. */
                signalIds: string[];

                /** ReadSignalsRequest minTimestamp. */
                minTimestamp: google.protobuf.Timestamp;

                /**
                 * Encodes the specified ReadSignalsRequest message. Does not implicitly {@link anolis.deviceprovider.v1.ReadSignalsRequest.verify|verify} messages.
                 * @param message ReadSignalsRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.ReadSignalsRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a ReadSignalsRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ReadSignalsRequest & anolis.deviceprovider.v1.ReadSignalsRequest.$Shape} ReadSignalsRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.ReadSignalsRequest & anolis.deviceprovider.v1.ReadSignalsRequest.$Shape;
            }

            namespace ReadSignalsRequest {

                /** Properties of a ReadSignalsRequest. */
                interface $Properties {

                    /** ReadSignalsRequest deviceId */
                    deviceId?: string;

                    /** ReadSignalsRequest signalIds */
                    signalIds?: string[];

                    /** ReadSignalsRequest minTimestamp */
                    minTimestamp?: google.protobuf.Timestamp.$Properties;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a ReadSignalsRequest. */
                type $Shape = anolis.deviceprovider.v1.ReadSignalsRequest.$Properties;
            }

            /**
             * Properties of a ReadSignalsResponse.
             * @deprecated Use anolis.deviceprovider.v1.ReadSignalsResponse.$Properties instead.
             */
            interface IReadSignalsResponse extends anolis.deviceprovider.v1.ReadSignalsResponse.$Properties {
            }

            /** Represents a ReadSignalsResponse. */
            class ReadSignalsResponse {

                /**
                 * Constructs a new ReadSignalsResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.ReadSignalsResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** ReadSignalsResponse deviceId. */
                deviceId: string;

                /** ReadSignalsResponse values. */
                values: anolis.deviceprovider.v1.SignalValue[];

                /**
                 * Encodes the specified ReadSignalsResponse message. Does not implicitly {@link anolis.deviceprovider.v1.ReadSignalsResponse.verify|verify} messages.
                 * @param message ReadSignalsResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.ReadSignalsResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a ReadSignalsResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ReadSignalsResponse & anolis.deviceprovider.v1.ReadSignalsResponse.$Shape} ReadSignalsResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.ReadSignalsResponse & anolis.deviceprovider.v1.ReadSignalsResponse.$Shape;
            }

            namespace ReadSignalsResponse {

                /** Properties of a ReadSignalsResponse. */
                interface $Properties {

                    /** ReadSignalsResponse deviceId */
                    deviceId?: string;

                    /** ReadSignalsResponse values */
                    values?: anolis.deviceprovider.v1.SignalValue.$Properties[];

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a ReadSignalsResponse. */
                type $Shape = {
                  deviceId?: string;
                  values?: anolis.deviceprovider.v1.SignalValue.$Shape[];
                  $unknowns?: Uint8Array[];
                };
            }

            /**
             * Properties of a SignalValue.
             * @deprecated Use anolis.deviceprovider.v1.SignalValue.$Properties instead.
             */
            interface ISignalValue extends anolis.deviceprovider.v1.SignalValue.$Properties {
            }

            /** Represents a SignalValue. */
            class SignalValue {

                /**
                 * Constructs a new SignalValue.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.SignalValue.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** SignalValue signalId. */
                signalId: string;

                /** SignalValue value. */
                value: anolis.deviceprovider.v1.Value;

                /** SignalValue timestamp. */
                timestamp: google.protobuf.Timestamp;

                /** SignalValue quality. */
                quality: anolis.deviceprovider.v1.SignalValue.Quality;

                /** SignalValue metadata. */
                metadata: { [k: string]: string };

                /**
                 * Encodes the specified SignalValue message. Does not implicitly {@link anolis.deviceprovider.v1.SignalValue.verify|verify} messages.
                 * @param message SignalValue message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.SignalValue.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a SignalValue message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.SignalValue & anolis.deviceprovider.v1.SignalValue.$Shape} SignalValue
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.SignalValue & anolis.deviceprovider.v1.SignalValue.$Shape;
            }

            namespace SignalValue {

                /** Properties of a SignalValue. */
                interface $Properties {

                    /** SignalValue signalId */
                    signalId?: string;

                    /** SignalValue value */
                    value?: anolis.deviceprovider.v1.Value.$Properties;

                    /** SignalValue timestamp */
                    timestamp?: google.protobuf.Timestamp.$Properties;

                    /** SignalValue quality */
                    quality?: anolis.deviceprovider.v1.SignalValue.Quality;

                    /** SignalValue metadata */
                    metadata?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a SignalValue. */
                type $Shape = {
                  signalId?: string;
                  value?: anolis.deviceprovider.v1.Value.$Shape;
                  timestamp?: google.protobuf.Timestamp.$Shape;
                  quality?: anolis.deviceprovider.v1.SignalValue.Quality;
                  metadata?: { [k: string]: string };
                  $unknowns?: Uint8Array[];
                };

                /** Quality enum. */
                enum Quality {

                    /** QUALITY_UNSPECIFIED value */
                    QUALITY_UNSPECIFIED = 0,

                    /** QUALITY_OK value */
                    QUALITY_OK = 1,

                    /** QUALITY_STALE value */
                    QUALITY_STALE = 2,

                    /** QUALITY_FAULT value */
                    QUALITY_FAULT = 3,

                    /** QUALITY_UNKNOWN value */
                    QUALITY_UNKNOWN = 4
                }
            }

            /**
             * Properties of a CallRequest.
             * @deprecated Use anolis.deviceprovider.v1.CallRequest.$Properties instead.
             */
            interface ICallRequest extends anolis.deviceprovider.v1.CallRequest.$Properties {
            }

            /** Represents a CallRequest. */
            class CallRequest {

                /**
                 * Constructs a new CallRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.CallRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** CallRequest deviceId. */
                deviceId: string;

                /** CallRequest functionId. */
                functionId: number;

                /** CallRequest functionName. */
                functionName: string;

                /** CallRequest args. */
                args: { [k: string]: anolis.deviceprovider.v1.Value };

                /** CallRequest idempotencyKey. */
                idempotencyKey: string;

                /** CallRequest deadline. */
                deadline: google.protobuf.Timestamp;

                /**
                 * Encodes the specified CallRequest message. Does not implicitly {@link anolis.deviceprovider.v1.CallRequest.verify|verify} messages.
                 * @param message CallRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.CallRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a CallRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.CallRequest & anolis.deviceprovider.v1.CallRequest.$Shape} CallRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.CallRequest & anolis.deviceprovider.v1.CallRequest.$Shape;
            }

            namespace CallRequest {

                /** Properties of a CallRequest. */
                interface $Properties {

                    /** CallRequest deviceId */
                    deviceId?: string;

                    /** CallRequest functionId */
                    functionId?: number;

                    /** CallRequest functionName */
                    functionName?: string;

                    /** CallRequest args */
                    args?: { [k: string]: anolis.deviceprovider.v1.Value.$Properties };

                    /** CallRequest idempotencyKey */
                    idempotencyKey?: string;

                    /** CallRequest deadline */
                    deadline?: google.protobuf.Timestamp.$Properties;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a CallRequest. */
                type $Shape = {
                  deviceId?: string;
                  functionId?: number;
                  functionName?: string;
                  args?: { [k: string]: anolis.deviceprovider.v1.Value.$Shape };
                  idempotencyKey?: string;
                  deadline?: google.protobuf.Timestamp.$Shape;
                  $unknowns?: Uint8Array[];
                };
            }

            /**
             * Properties of a CallResponse.
             * @deprecated Use anolis.deviceprovider.v1.CallResponse.$Properties instead.
             */
            interface ICallResponse extends anolis.deviceprovider.v1.CallResponse.$Properties {
            }

            /** Represents a CallResponse. */
            class CallResponse {

                /**
                 * Constructs a new CallResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.CallResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** CallResponse deviceId. */
                deviceId: string;

                /** CallResponse results. */
                results: { [k: string]: anolis.deviceprovider.v1.Value };

                /** CallResponse operationId. */
                operationId: string;

                /**
                 * Encodes the specified CallResponse message. Does not implicitly {@link anolis.deviceprovider.v1.CallResponse.verify|verify} messages.
                 * @param message CallResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.CallResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a CallResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.CallResponse & anolis.deviceprovider.v1.CallResponse.$Shape} CallResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.CallResponse & anolis.deviceprovider.v1.CallResponse.$Shape;
            }

            namespace CallResponse {

                /** Properties of a CallResponse. */
                interface $Properties {

                    /** CallResponse deviceId */
                    deviceId?: string;

                    /** CallResponse results */
                    results?: { [k: string]: anolis.deviceprovider.v1.Value.$Properties };

                    /** CallResponse operationId */
                    operationId?: string;

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a CallResponse. */
                type $Shape = {
                  deviceId?: string;
                  results?: { [k: string]: anolis.deviceprovider.v1.Value.$Shape };
                  operationId?: string;
                  $unknowns?: Uint8Array[];
                };
            }

            /**
             * Properties of a GetHealthRequest.
             * @deprecated Use anolis.deviceprovider.v1.GetHealthRequest.$Properties instead.
             */
            interface IGetHealthRequest extends anolis.deviceprovider.v1.GetHealthRequest.$Properties {
            }

            /** Represents a GetHealthRequest. */
            class GetHealthRequest {

                /**
                 * Constructs a new GetHealthRequest.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.GetHealthRequest.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /**
                 * Encodes the specified GetHealthRequest message. Does not implicitly {@link anolis.deviceprovider.v1.GetHealthRequest.verify|verify} messages.
                 * @param message GetHealthRequest message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.GetHealthRequest.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a GetHealthRequest message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.GetHealthRequest & anolis.deviceprovider.v1.GetHealthRequest.$Shape} GetHealthRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.GetHealthRequest & anolis.deviceprovider.v1.GetHealthRequest.$Shape;
            }

            namespace GetHealthRequest {

                /** Properties of a GetHealthRequest. */
                interface $Properties {

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a GetHealthRequest. */
                type $Shape = anolis.deviceprovider.v1.GetHealthRequest.$Properties;
            }

            /**
             * Properties of a GetHealthResponse.
             * @deprecated Use anolis.deviceprovider.v1.GetHealthResponse.$Properties instead.
             */
            interface IGetHealthResponse extends anolis.deviceprovider.v1.GetHealthResponse.$Properties {
            }

            /** Represents a GetHealthResponse. */
            class GetHealthResponse {

                /**
                 * Constructs a new GetHealthResponse.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.GetHealthResponse.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** GetHealthResponse provider. */
                provider: anolis.deviceprovider.v1.ProviderHealth;

                /** GetHealthResponse devices. */
                devices: anolis.deviceprovider.v1.DeviceHealth[];

                /**
                 * Encodes the specified GetHealthResponse message. Does not implicitly {@link anolis.deviceprovider.v1.GetHealthResponse.verify|verify} messages.
                 * @param message GetHealthResponse message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.GetHealthResponse.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a GetHealthResponse message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.GetHealthResponse & anolis.deviceprovider.v1.GetHealthResponse.$Shape} GetHealthResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.GetHealthResponse & anolis.deviceprovider.v1.GetHealthResponse.$Shape;
            }

            namespace GetHealthResponse {

                /** Properties of a GetHealthResponse. */
                interface $Properties {

                    /** GetHealthResponse provider */
                    provider?: anolis.deviceprovider.v1.ProviderHealth.$Properties;

                    /** GetHealthResponse devices */
                    devices?: anolis.deviceprovider.v1.DeviceHealth.$Properties[];

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a GetHealthResponse. */
                type $Shape = anolis.deviceprovider.v1.GetHealthResponse.$Properties;
            }

            /**
             * Properties of a ProviderHealth.
             * @deprecated Use anolis.deviceprovider.v1.ProviderHealth.$Properties instead.
             */
            interface IProviderHealth extends anolis.deviceprovider.v1.ProviderHealth.$Properties {
            }

            /** Represents a ProviderHealth. */
            class ProviderHealth {

                /**
                 * Constructs a new ProviderHealth.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.ProviderHealth.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** ProviderHealth state. */
                state: anolis.deviceprovider.v1.ProviderHealth.State;

                /** ProviderHealth message. */
                message: string;

                /** ProviderHealth metrics. */
                metrics: { [k: string]: string };

                /**
                 * Encodes the specified ProviderHealth message. Does not implicitly {@link anolis.deviceprovider.v1.ProviderHealth.verify|verify} messages.
                 * @param message ProviderHealth message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.ProviderHealth.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a ProviderHealth message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ProviderHealth & anolis.deviceprovider.v1.ProviderHealth.$Shape} ProviderHealth
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.ProviderHealth & anolis.deviceprovider.v1.ProviderHealth.$Shape;
            }

            namespace ProviderHealth {

                /** Properties of a ProviderHealth. */
                interface $Properties {

                    /** ProviderHealth state */
                    state?: anolis.deviceprovider.v1.ProviderHealth.State;

                    /** ProviderHealth message */
                    message?: string;

                    /** ProviderHealth metrics */
                    metrics?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a ProviderHealth. */
                type $Shape = anolis.deviceprovider.v1.ProviderHealth.$Properties;

                /** State enum. */
                enum State {

                    /** STATE_UNSPECIFIED value */
                    STATE_UNSPECIFIED = 0,

                    /** STATE_OK value */
                    STATE_OK = 1,

                    /** STATE_DEGRADED value */
                    STATE_DEGRADED = 2,

                    /** STATE_FAULT value */
                    STATE_FAULT = 3
                }
            }

            /**
             * Properties of a DeviceHealth.
             * @deprecated Use anolis.deviceprovider.v1.DeviceHealth.$Properties instead.
             */
            interface IDeviceHealth extends anolis.deviceprovider.v1.DeviceHealth.$Properties {
            }

            /** Represents a DeviceHealth. */
            class DeviceHealth {

                /**
                 * Constructs a new DeviceHealth.
                 * @param [properties] Properties to set
                 */
                constructor(properties?: anolis.deviceprovider.v1.DeviceHealth.$Properties);

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];

                /** DeviceHealth deviceId. */
                deviceId: string;

                /** DeviceHealth state. */
                state: anolis.deviceprovider.v1.DeviceHealth.State;

                /** DeviceHealth message. */
                message: string;

                /** DeviceHealth lastSeen. */
                lastSeen: google.protobuf.Timestamp;

                /** DeviceHealth metrics. */
                metrics: { [k: string]: string };

                /**
                 * Encodes the specified DeviceHealth message. Does not implicitly {@link anolis.deviceprovider.v1.DeviceHealth.verify|verify} messages.
                 * @param message DeviceHealth message or plain object to encode
                 * @param [writer] Writer to encode to
                 * @returns Writer
                 */
                static encode(message: anolis.deviceprovider.v1.DeviceHealth.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

                /**
                 * Decodes a DeviceHealth message from the specified reader or buffer.
                 * @param reader Reader or buffer to decode from
                 * @param [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.DeviceHealth & anolis.deviceprovider.v1.DeviceHealth.$Shape} DeviceHealth
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): anolis.deviceprovider.v1.DeviceHealth & anolis.deviceprovider.v1.DeviceHealth.$Shape;
            }

            namespace DeviceHealth {

                /** Properties of a DeviceHealth. */
                interface $Properties {

                    /** DeviceHealth deviceId */
                    deviceId?: string;

                    /** DeviceHealth state */
                    state?: anolis.deviceprovider.v1.DeviceHealth.State;

                    /** DeviceHealth message */
                    message?: string;

                    /** DeviceHealth lastSeen */
                    lastSeen?: google.protobuf.Timestamp.$Properties;

                    /** DeviceHealth metrics */
                    metrics?: { [k: string]: string };

                    /** Unknown fields preserved while decoding when enabled */
                    $unknowns?: Uint8Array[];
                }

                /** Shape of a DeviceHealth. */
                type $Shape = anolis.deviceprovider.v1.DeviceHealth.$Properties;

                /** State enum. */
                enum State {

                    /** STATE_UNSPECIFIED value */
                    STATE_UNSPECIFIED = 0,

                    /** STATE_OK value */
                    STATE_OK = 1,

                    /** STATE_STALE value */
                    STATE_STALE = 2,

                    /** STATE_UNREACHABLE value */
                    STATE_UNREACHABLE = 3,

                    /** STATE_FAULT value */
                    STATE_FAULT = 4
                }
            }
        }
    }
}

/** Namespace google. */
export namespace google {

    /** Namespace protobuf. */
    namespace protobuf {

        /**
         * Properties of a Timestamp.
         * @deprecated Use google.protobuf.Timestamp.$Properties instead.
         */
        interface ITimestamp extends google.protobuf.Timestamp.$Properties {
        }

        /** Represents a Timestamp. */
        class Timestamp {

            /**
             * Constructs a new Timestamp.
             * @param [properties] Properties to set
             */
            constructor(properties?: google.protobuf.Timestamp.$Properties);

            /** Unknown fields preserved while decoding when enabled */
            $unknowns?: Uint8Array[];

            /** Timestamp seconds. */
            seconds: (number|Long);

            /** Timestamp nanos. */
            nanos: number;

            /**
             * Encodes the specified Timestamp message. Does not implicitly {@link google.protobuf.Timestamp.verify|verify} messages.
             * @param message Timestamp message or plain object to encode
             * @param [writer] Writer to encode to
             * @returns Writer
             */
            static encode(message: google.protobuf.Timestamp.$Properties, writer?: $protobuf.Writer): $protobuf.Writer;

            /**
             * Decodes a Timestamp message from the specified reader or buffer.
             * @param reader Reader or buffer to decode from
             * @param [length] Message length if known beforehand
             * @returns {google.protobuf.Timestamp & google.protobuf.Timestamp.$Shape} Timestamp
             * @throws {Error} If the payload is not a reader or valid buffer
             * @throws {$protobuf.util.ProtocolError} If required fields are missing
             */
            static decode(reader: ($protobuf.Reader|Uint8Array), length?: number): google.protobuf.Timestamp & google.protobuf.Timestamp.$Shape;
        }

        namespace Timestamp {

            /** Properties of a Timestamp. */
            interface $Properties {

                /** Timestamp seconds */
                seconds?: (number|Long);

                /** Timestamp nanos */
                nanos?: number;

                /** Unknown fields preserved while decoding when enabled */
                $unknowns?: Uint8Array[];
            }

            /** Shape of a Timestamp. */
            type $Shape = google.protobuf.Timestamp.$Properties;
        }
    }
}
