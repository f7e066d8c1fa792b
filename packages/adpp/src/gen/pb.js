/*eslint-disable block-scoped-var, id-length, no-control-regex, no-magic-numbers, no-mixed-operators, no-prototype-builtins, no-redeclare, no-shadow, no-var, sort-vars, default-case, jsdoc/require-param*/
import $protobuf from "protobufjs/minimal.js";

// Common aliases
const $Reader = $protobuf.Reader, $Writer = $protobuf.Writer, $util = $protobuf.util;
const $Object = $util.global.Object, $undefined = $util.global.undefined, $Error = $util.global.Error, $RangeError = $util.global.RangeError;

// Exported root namespace
const $root = $protobuf.roots["adpp"] || ($protobuf.roots["adpp"] = {});

export const anolis = $root.anolis = (() => {

    /**
     * Namespace anolis.
     * @exports anolis
     * @namespace
     */
    const anolis = {};

    anolis.deviceprovider = (function() {

        /**
         * Namespace deviceprovider.
         * @memberof anolis
         * @namespace
         */
        const deviceprovider = {};

        deviceprovider.v1 = (function() {

            /**
             * Namespace v1.
             * @memberof anolis.deviceprovider
             * @namespace
             */
            const v1 = {};

            v1.Request = (function() {

                /**
                 * Properties of a Request.
                 * @typedef {Object} anolis.deviceprovider.v1.Request.$Properties
                 * @property {number|Long} [requestId] Request requestId
                 * @property {anolis.deviceprovider.v1.HelloRequest.$Properties|null} [hello] Request hello
                 * @property {anolis.deviceprovider.v1.ListDevicesRequest.$Properties|null} [listDevices] Request listDevices
                 * @property {anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties|null} [describeDevice] Request describeDevice
                 * @property {anolis.deviceprovider.v1.ReadSignalsRequest.$Properties|null} [readSignals] Request readSignals
                 * @property {anolis.deviceprovider.v1.CallRequest.$Properties|null} [call] Request call
                 * @property {anolis.deviceprovider.v1.GetHealthRequest.$Properties|null} [getHealth] Request getHealth
                 * @property {anolis.deviceprovider.v1.WaitReadyRequest.$Properties|null} [waitReady] Request waitReady
                 * @property {"hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady"} [payload] Request payload
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a Request.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IRequest
                 * @augments anolis.deviceprovider.v1.Request.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.Request.$Properties instead.
                 */

                /**
                 * Narrowed shape of a Request.
                 * @typedef {{
                 *   requestId?: number|Long;
                 *   hello?: anolis.deviceprovider.v1.HelloRequest.$Shape|null;
                 *   listDevices?: anolis.deviceprovider.v1.ListDevicesRequest.$Shape|null;
                 *   describeDevice?: anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape|null;
                 *   readSignals?: anolis.deviceprovider.v1.ReadSignalsRequest.$Shape|null;
                 *   call?: anolis.deviceprovider.v1.CallRequest.$Shape|null;
                 *   getHealth?: anolis.deviceprovider.v1.GetHealthRequest.$Shape|null;
                 *   waitReady?: anolis.deviceprovider.v1.WaitReadyRequest.$Shape|null;
                 *   $unknowns?: Array.<Uint8Array>;
                 * } & (
                 *   ({ payload?: undefined; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "hello"; hello: anolis.deviceprovider.v1.HelloRequest.$Shape; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "listDevices"; hello?: null; listDevices: anolis.deviceprovider.v1.ListDevicesRequest.$Shape; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "describeDevice"; hello?: null; listDevices?: null; describeDevice: anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "readSignals"; hello?: null; listDevices?: null; describeDevice?: null; readSignals: anolis.deviceprovider.v1.ReadSignalsRequest.$Shape; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "call"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call: anolis.deviceprovider.v1.CallRequest.$Shape; getHealth?: null; waitReady?: null }|{ payload?: "getHealth"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth: anolis.deviceprovider.v1.GetHealthRequest.$Shape; waitReady?: null }|{ payload?: "waitReady"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady: anolis.deviceprovider.v1.WaitReadyRequest.$Shape })
                 * )} anolis.deviceprovider.v1.Request.$Shape
                 */

                /**
                 * Constructs a new Request.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a Request.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.Request.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const Request = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * Request requestId.
                 * @member {number|Long} requestId
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.requestId = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

                /**
                 * Request hello.
                 * @member {anolis.deviceprovider.v1.HelloRequest|null} hello
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.hello = null;

                /**
                 * Request listDevices.
                 * @member {anolis.deviceprovider.v1.ListDevicesRequest|null} listDevices
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.listDevices = null;

                /**
                 * Request describeDevice.
                 * @member {anolis.deviceprovider.v1.DescribeDeviceRequest|null} describeDevice
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.describeDevice = null;

                /**
                 * Request readSignals.
                 * @member {anolis.deviceprovider.v1.ReadSignalsRequest|null} readSignals
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.readSignals = null;

                /**
                 * Request call.
                 * @member {anolis.deviceprovider.v1.CallRequest|null} call
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.call = null;

                /**
                 * Request getHealth.
                 * @member {anolis.deviceprovider.v1.GetHealthRequest|null} getHealth
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.getHealth = null;

                /**
                 * Request waitReady.
                 * @member {anolis.deviceprovider.v1.WaitReadyRequest|null} waitReady
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                Request.prototype.waitReady = null;

                // OneOf field names bound to virtual getters and setters
                let $oneOfFields;

                /**
                 * Request payload.
                 * @member {"hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady"|undefined} payload
                 * @memberof anolis.deviceprovider.v1.Request
                 * @instance
                 */
                $Object.defineProperty(Request.prototype, "payload", {
                    get: $util.oneOfGetter($oneOfFields = ["hello", "listDevices", "describeDevice", "readSignals", "call", "getHealth", "waitReady"]),
                    set: $oneOfSetter($oneOfFields)
                });

                /**
                 * Encodes the specified Request message. Does not implicitly {@link anolis.deviceprovider.v1.Request.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.Request
                 * @static
                 * @param {anolis.deviceprovider.v1.Request.$Properties} message Request message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                Request.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.requestId != null && $Object.hasOwnProperty.call(message, "requestId") && (typeof message.requestId === "object" ? message.requestId.low || message.requestId.high : message.requestId !== 0))
                        writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.requestId);
                    if (message.hello != null && $Object.hasOwnProperty.call(message, "hello"))
                        $root.anolis.deviceprovider.v1.HelloRequest.encode(message.hello, writer.uint32(/* id 10, wireType 2 =*/82).fork(), _depth + 1).ldelim();
                    if (message.listDevices != null && $Object.hasOwnProperty.call(message, "listDevices"))
                        $root.anolis.deviceprovider.v1.ListDevicesRequest.encode(message.listDevices, writer.uint32(/* id 11, wireType 2 =*/90).fork(), _depth + 1).ldelim();
                    if (message.describeDevice != null && $Object.hasOwnProperty.call(message, "describeDevice"))
                        $root.anolis.deviceprovider.v1.DescribeDeviceRequest.encode(message.describeDevice, writer.uint32(/* id 12, wireType 2 =*/98).fork(), _depth + 1).ldelim();
                    if (message.readSignals != null && $Object.hasOwnProperty.call(message, "readSignals"))
                        $root.anolis.deviceprovider.v1.ReadSignalsRequest.encode(message.readSignals, writer.uint32(/* id 13, wireType 2 =*/106).fork(), _depth + 1).ldelim();
                    if (message.call != null && $Object.hasOwnProperty.call(message, "call"))
                        $root.anolis.deviceprovider.v1.CallRequest.encode(message.call, writer.uint32(/* id 14, wireType 2 =*/114).fork(), _depth + 1).ldelim();
                    if (message.getHealth != null && $Object.hasOwnProperty.call(message, "getHealth"))
                        $root.anolis.deviceprovider.v1.GetHealthRequest.encode(message.getHealth, writer.uint32(/* id 15, wireType 2 =*/122).fork(), _depth + 1).ldelim();
                    if (message.waitReady != null && $Object.hasOwnProperty.call(message, "waitReady"))
                        $root.anolis.deviceprovider.v1.WaitReadyRequest.encode(message.waitReady, writer.uint32(/* id 16, wireType 2 =*/130).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a Request message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.Request
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Request & anolis.deviceprovider.v1.Request.$Shape} Request
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                Request.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.Request();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                                    message.requestId = value;
                                else
                                    delete message.requestId;
                                continue;
                            }
                        case 10: {
                                if (wireType !== 2)
                                    break;
                                message.hello = $root.anolis.deviceprovider.v1.HelloRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.hello);
                                message.payload = "hello";
                                continue;
                            }
                        case 11: {
                                if (wireType !== 2)
                                    break;
                                message.listDevices = $root.anolis.deviceprovider.v1.ListDevicesRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.listDevices);
                                message.payload = "listDevices";
                                continue;
                            }
                        case 12: {
                                if (wireType !== 2)
                                    break;
                                message.describeDevice = $root.anolis.deviceprovider.v1.DescribeDeviceRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.describeDevice);
                                message.payload = "describeDevice";
                                continue;
                            }
                        case 13: {
                                if (wireType !== 2)
                                    break;
                                message.readSignals = $root.anolis.deviceprovider.v1.ReadSignalsRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.readSignals);
                                message.payload = "readSignals";
                                continue;
                            }
                        case 14: {
                                if (wireType !== 2)
                                    break;
                                message.call = $root.anolis.deviceprovider.v1.CallRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.call);
                                message.payload = "call";
                                continue;
                            }
                        case 15: {
                                if (wireType !== 2)
                                    break;
                                message.getHealth = $root.anolis.deviceprovider.v1.GetHealthRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.getHealth);
                                message.payload = "getHealth";
                                continue;
                            }
                        case 16: {
                                if (wireType !== 2)
                                    break;
                                message.waitReady = $root.anolis.deviceprovider.v1.WaitReadyRequest.decode(reader, reader.size(), $undefined, _depth + 1, message.waitReady);
                                message.payload = "waitReady";
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return Request;
            })();

            v1.Response = (function() {

                /**
                 * Properties of a Response.
                 * @typedef {Object} anolis.deviceprovider.v1.Response.$Properties
                 * @property {number|Long} [requestId] Response requestId
                 * @property {anolis.deviceprovider.v1.Status.$Properties} [status] Response status
                 * @property {anolis.deviceprovider.v1.HelloResponse.$Properties|null} [hello] Response hello
                 * @property {anolis.deviceprovider.v1.ListDevicesResponse.$Properties|null} [listDevices] Response listDevices
                 * @property {anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties|null} [describeDevice] Response describeDevice
                 * @property {anolis.deviceprovider.v1.ReadSignalsResponse.$Properties|null} [readSignals] Response readSignals
                 * @property {anolis.deviceprovider.v1.CallResponse.$Properties|null} [call] Response call
                 * @property {anolis.deviceprovider.v1.GetHealthResponse.$Properties|null} [getHealth] Response getHealth
                 * @property {anolis.deviceprovider.v1.WaitReadyResponse.$Properties|null} [waitReady] Response waitReady
                 * @property {"hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady"} [payload] Response payload
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a Response.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IResponse
                 * @augments anolis.deviceprovider.v1.Response.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.Response.$Properties instead.
                 */

                /**
                 * Narrowed shape of a Response.
                 * @typedef {{
                 *   requestId?: number|Long;
                 *   status?: anolis.deviceprovider.v1.Status.$Shape;
                 *   hello?: anolis.deviceprovider.v1.HelloResponse.$Shape|null;
                 *   listDevices?: anolis.deviceprovider.v1.ListDevicesResponse.$Shape|null;
                 *   describeDevice?: anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape|null;
                 *   readSignals?: anolis.deviceprovider.v1.ReadSignalsResponse.$Shape|null;
                 *   call?: anolis.deviceprovider.v1.CallResponse.$Shape|null;
                 *   getHealth?: anolis.deviceprovider.v1.GetHealthResponse.$Shape|null;
                 *   waitReady?: anolis.deviceprovider.v1.WaitReadyResponse.$Shape|null;
                 *   $unknowns?: Array.<Uint8Array>;
                 * } & (
                 *   ({ payload?: undefined; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "hello"; hello: anolis.deviceprovider.v1.HelloResponse.$Shape; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "listDevices"; hello?: null; listDevices: anolis.deviceprovider.v1.ListDevicesResponse.$Shape; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "describeDevice"; hello?: null; listDevices?: null; describeDevice: anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape; readSignals?: null; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "readSignals"; hello?: null; listDevices?: null; describeDevice?: null; readSignals: anolis.deviceprovider.v1.ReadSignalsResponse.$Shape; call?: null; getHealth?: null; waitReady?: null }|{ payload?: "call"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call: anolis.deviceprovider.v1.CallResponse.$Shape; getHealth?: null; waitReady?: null }|{ payload?: "getHealth"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth: anolis.deviceprovider.v1.GetHealthResponse.$Shape; waitReady?: null }|{ payload?: "waitReady"; hello?: null; listDevices?: null; describeDevice?: null; readSignals?: null; call?: null; getHealth?: null; waitReady: anolis.deviceprovider.v1.WaitReadyResponse.$Shape })
                 * )} anolis.deviceprovider.v1.Response.$Shape
                 */

                /**
                 * Constructs a new Response.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a Response.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.Response.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const Response = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * Response requestId.
                 * @member {number|Long} requestId
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.requestId = $util.Long ? $util.Long.fromBits(0,0,true) : 0;

                /**
                 * Response status.
                 * @member {anolis.deviceprovider.v1.Status} status
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.status = null;

                /**
                 * Response hello.
                 * @member {anolis.deviceprovider.v1.HelloResponse|null} hello
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.hello = null;

                /**
                 * Response listDevices.
                 * @member {anolis.deviceprovider.v1.ListDevicesResponse|null} listDevices
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.listDevices = null;

                /**
                 * Response describeDevice.
                 * @member {anolis.deviceprovider.v1.DescribeDeviceResponse|null} describeDevice
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.describeDevice = null;

                /**
                 * Response readSignals.
                 * @member {anolis.deviceprovider.v1.ReadSignalsResponse|null} readSignals
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.readSignals = null;

                /**
                 * Response call.
                 * @member {anolis.deviceprovider.v1.CallResponse|null} call
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.call = null;

                /**
                 * Response getHealth.
                 * @member {anolis.deviceprovider.v1.GetHealthResponse|null} getHealth
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.getHealth = null;

                /**
                 * Response waitReady.
                 * @member {anolis.deviceprovider.v1.WaitReadyResponse|null} waitReady
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                Response.prototype.waitReady = null;

                // OneOf field names bound to virtual getters and setters
                let $oneOfFields;

                /**
                 * Response payload.
                 * @member {"hello"|"listDevices"|"describeDevice"|"readSignals"|"call"|"getHealth"|"waitReady"|undefined} payload
                 * @memberof anolis.deviceprovider.v1.Response
                 * @instance
                 */
                $Object.defineProperty(Response.prototype, "payload", {
                    get: $util.oneOfGetter($oneOfFields = ["hello", "listDevices", "describeDevice", "readSignals", "call", "getHealth", "waitReady"]),
                    set: $oneOfSetter($oneOfFields)
                });

                /**
                 * Encodes the specified Response message. Does not implicitly {@link anolis.deviceprovider.v1.Response.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.Response
                 * @static
                 * @param {anolis.deviceprovider.v1.Response.$Properties} message Response message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                Response.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.requestId != null && $Object.hasOwnProperty.call(message, "requestId") && (typeof message.requestId === "object" ? message.requestId.low || message.requestId.high : message.requestId !== 0))
                        writer.uint32(/* id 1, wireType 0 =*/8).uint64(message.requestId);
                    if (message.status != null && $Object.hasOwnProperty.call(message, "status"))
                        $root.anolis.deviceprovider.v1.Status.encode(message.status, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.hello != null && $Object.hasOwnProperty.call(message, "hello"))
                        $root.anolis.deviceprovider.v1.HelloResponse.encode(message.hello, writer.uint32(/* id 10, wireType 2 =*/82).fork(), _depth + 1).ldelim();
                    if (message.listDevices != null && $Object.hasOwnProperty.call(message, "listDevices"))
                        $root.anolis.deviceprovider.v1.ListDevicesResponse.encode(message.listDevices, writer.uint32(/* id 11, wireType 2 =*/90).fork(), _depth + 1).ldelim();
                    if (message.describeDevice != null && $Object.hasOwnProperty.call(message, "describeDevice"))
                        $root.anolis.deviceprovider.v1.DescribeDeviceResponse.encode(message.describeDevice, writer.uint32(/* id 12, wireType 2 =*/98).fork(), _depth + 1).ldelim();
                    if (message.readSignals != null && $Object.hasOwnProperty.call(message, "readSignals"))
                        $root.anolis.deviceprovider.v1.ReadSignalsResponse.encode(message.readSignals, writer.uint32(/* id 13, wireType 2 =*/106).fork(), _depth + 1).ldelim();
                    if (message.call != null && $Object.hasOwnProperty.call(message, "call"))
                        $root.anolis.deviceprovider.v1.CallResponse.encode(message.call, writer.uint32(/* id 14, wireType 2 =*/114).fork(), _depth + 1).ldelim();
                    if (message.getHealth != null && $Object.hasOwnProperty.call(message, "getHealth"))
                        $root.anolis.deviceprovider.v1.GetHealthResponse.encode(message.getHealth, writer.uint32(/* id 15, wireType 2 =*/122).fork(), _depth + 1).ldelim();
                    if (message.waitReady != null && $Object.hasOwnProperty.call(message, "waitReady"))
                        $root.anolis.deviceprovider.v1.WaitReadyResponse.encode(message.waitReady, writer.uint32(/* id 16, wireType 2 =*/130).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a Response message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.Response
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Response & anolis.deviceprovider.v1.Response.$Shape} Response
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                Response.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.Response();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (typeof (value = reader.uint64()) === "object" ? value.low || value.high : value !== 0)
                                    message.requestId = value;
                                else
                                    delete message.requestId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                message.status = $root.anolis.deviceprovider.v1.Status.decode(reader, reader.size(), $undefined, _depth + 1, message.status);
                                continue;
                            }
                        case 10: {
                                if (wireType !== 2)
                                    break;
                                message.hello = $root.anolis.deviceprovider.v1.HelloResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.hello);
                                message.payload = "hello";
                                continue;
                            }
                        case 11: {
                                if (wireType !== 2)
                                    break;
                                message.listDevices = $root.anolis.deviceprovider.v1.ListDevicesResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.listDevices);
                                message.payload = "listDevices";
                                continue;
                            }
                        case 12: {
                                if (wireType !== 2)
                                    break;
                                message.describeDevice = $root.anolis.deviceprovider.v1.DescribeDeviceResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.describeDevice);
                                message.payload = "describeDevice";
                                continue;
                            }
                        case 13: {
                                if (wireType !== 2)
                                    break;
                                message.readSignals = $root.anolis.deviceprovider.v1.ReadSignalsResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.readSignals);
                                message.payload = "readSignals";
                                continue;
                            }
                        case 14: {
                                if (wireType !== 2)
                                    break;
                                message.call = $root.anolis.deviceprovider.v1.CallResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.call);
                                message.payload = "call";
                                continue;
                            }
                        case 15: {
                                if (wireType !== 2)
                                    break;
                                message.getHealth = $root.anolis.deviceprovider.v1.GetHealthResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.getHealth);
                                message.payload = "getHealth";
                                continue;
                            }
                        case 16: {
                                if (wireType !== 2)
                                    break;
                                message.waitReady = $root.anolis.deviceprovider.v1.WaitReadyResponse.decode(reader, reader.size(), $undefined, _depth + 1, message.waitReady);
                                message.payload = "waitReady";
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return Response;
            })();

            v1.Status = (function() {

                /**
                 * Properties of a Status.
                 * @typedef {Object} anolis.deviceprovider.v1.Status.$Properties
                 * @property {anolis.deviceprovider.v1.Status.Code} [code] Status code
                 * @property {string} [message] Status message
                 * @property {Object.<string,string>} [details] Status details
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a Status.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IStatus
                 * @augments anolis.deviceprovider.v1.Status.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.Status.$Properties instead.
                 */

                /**
                 * Shape of a Status.
                 * @typedef {anolis.deviceprovider.v1.Status.$Properties} anolis.deviceprovider.v1.Status.$Shape
                 */

                /**
                 * Constructs a new Status.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a Status.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.Status.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const Status = function (properties) {
                    this.details = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * Status code.
                 * @member {anolis.deviceprovider.v1.Status.Code} code
                 * @memberof anolis.deviceprovider.v1.Status
                 * @instance
                 */
                Status.prototype.code = 0;

                /**
                 * Status message.
                 * @member {string} message
                 * @memberof anolis.deviceprovider.v1.Status
                 * @instance
                 */
                Status.prototype.message = "";

                /**
                 * Status details.
                 * @member {Object.<string,string>} details
                 * @memberof anolis.deviceprovider.v1.Status
                 * @instance
                 */
                Status.prototype.details = $util.emptyObject;

                /**
                 * Encodes the specified Status message. Does not implicitly {@link anolis.deviceprovider.v1.Status.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.Status
                 * @static
                 * @param {anolis.deviceprovider.v1.Status.$Properties} message Status message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                Status.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.code != null && $Object.hasOwnProperty.call(message, "code") && message.code !== 0)
                        writer.uint32(/* id 1, wireType 0 =*/8).int32(message.code);
                    if (message.message != null && $Object.hasOwnProperty.call(message, "message") && message.message !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.message);
                    if (message.details != null && $Object.hasOwnProperty.call(message, "details"))
                        for (let keys = $Object.keys(message.details), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 3, wireType 2 =*/26).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.details[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a Status message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.Status
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Status & anolis.deviceprovider.v1.Status.$Shape} Status
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                Status.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.Status();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.code = value;
                                else
                                    delete message.code;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.message = value;
                                else
                                    delete message.message;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if (message.details === $util.emptyObject)
                                    message.details = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.details, key);
                                message.details[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                /**
                 * Code enum.
                 * @name anolis.deviceprovider.v1.Status.Code
                 * @enum {number}
                 * @property {number} CODE_UNSPECIFIED=0 CODE_UNSPECIFIED value
                 * @property {number} CODE_OK=1 CODE_OK value
                 * @property {number} CODE_INVALID_ARGUMENT=10 CODE_INVALID_ARGUMENT value
                 * @property {number} CODE_NOT_FOUND=11 CODE_NOT_FOUND value
                 * @property {number} CODE_FAILED_PRECONDITION=12 CODE_FAILED_PRECONDITION value
                 * @property {number} CODE_OUT_OF_RANGE=13 CODE_OUT_OF_RANGE value
                 * @property {number} CODE_UNIMPLEMENTED=14 CODE_UNIMPLEMENTED value
                 * @property {number} CODE_DEADLINE_EXCEEDED=20 CODE_DEADLINE_EXCEEDED value
                 * @property {number} CODE_UNAVAILABLE=21 CODE_UNAVAILABLE value
                 * @property {number} CODE_RESOURCE_EXHAUSTED=22 CODE_RESOURCE_EXHAUSTED value
                 * @property {number} CODE_INTERNAL=30 CODE_INTERNAL value
                 * @property {number} CODE_DATA_LOSS=31 CODE_DATA_LOSS value
                 */
                Status.Code = (function() {
                    const valuesById = $Object.create(null), values = $Object.create(valuesById);
                    values[valuesById[0] = "CODE_UNSPECIFIED"] = 0;
                    values[valuesById[1] = "CODE_OK"] = 1;
                    values[valuesById[10] = "CODE_INVALID_ARGUMENT"] = 10;
                    values[valuesById[11] = "CODE_NOT_FOUND"] = 11;
                    values[valuesById[12] = "CODE_FAILED_PRECONDITION"] = 12;
                    values[valuesById[13] = "CODE_OUT_OF_RANGE"] = 13;
                    values[valuesById[14] = "CODE_UNIMPLEMENTED"] = 14;
                    values[valuesById[20] = "CODE_DEADLINE_EXCEEDED"] = 20;
                    values[valuesById[21] = "CODE_UNAVAILABLE"] = 21;
                    values[valuesById[22] = "CODE_RESOURCE_EXHAUSTED"] = 22;
                    values[valuesById[30] = "CODE_INTERNAL"] = 30;
                    values[valuesById[31] = "CODE_DATA_LOSS"] = 31;
                    return values;
                })();

                return Status;
            })();

            v1.HelloRequest = (function() {

                /**
                 * Properties of a HelloRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.HelloRequest.$Properties
                 * @property {string} [protocolVersion] HelloRequest protocolVersion
                 * @property {string} [clientName] HelloRequest clientName
                 * @property {string} [clientVersion] HelloRequest clientVersion
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a HelloRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IHelloRequest
                 * @augments anolis.deviceprovider.v1.HelloRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.HelloRequest.$Properties instead.
                 */

                /**
                 * Shape of a HelloRequest.
                 * @typedef {anolis.deviceprovider.v1.HelloRequest.$Properties} anolis.deviceprovider.v1.HelloRequest.$Shape
                 */

                /**
                 * Constructs a new HelloRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a HelloRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.HelloRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const HelloRequest = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * HelloRequest protocolVersion.
                 * @member {string} protocolVersion
                 * @memberof anolis.deviceprovider.v1.HelloRequest
                 * @instance
                 */
                HelloRequest.prototype.protocolVersion = "";

                /**
                 * HelloRequest clientName.
                 * @member {string} clientName
                 * @memberof anolis.deviceprovider.v1.HelloRequest
                 * @instance
                 */
                HelloRequest.prototype.clientName = "";

                /**
                 * HelloRequest clientVersion.
                 * @member {string} clientVersion
                 * @memberof anolis.deviceprovider.v1.HelloRequest
                 * @instance
                 */
                HelloRequest.prototype.clientVersion = "";

                /**
                 * Encodes the specified HelloRequest message. Does not implicitly {@link anolis.deviceprovider.v1.HelloRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.HelloRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.HelloRequest.$Properties} message HelloRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                HelloRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.protocolVersion != null && $Object.hasOwnProperty.call(message, "protocolVersion") && message.protocolVersion !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.protocolVersion);
                    if (message.clientName != null && $Object.hasOwnProperty.call(message, "clientName") && message.clientName !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.clientName);
                    if (message.clientVersion != null && $Object.hasOwnProperty.call(message, "clientVersion") && message.clientVersion !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.clientVersion);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a HelloRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.HelloRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.HelloRequest & anolis.deviceprovider.v1.HelloRequest.$Shape} HelloRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                HelloRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.HelloRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.protocolVersion = value;
                                else
                                    delete message.protocolVersion;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.clientName = value;
                                else
                                    delete message.clientName;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.clientVersion = value;
                                else
                                    delete message.clientVersion;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return HelloRequest;
            })();

            v1.HelloResponse = (function() {

                /**
                 * Properties of a HelloResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.HelloResponse.$Properties
                 * @property {string} [protocolVersion] HelloResponse protocolVersion
                 * @property {string} [providerName] HelloResponse providerName
                 * @property {string} [providerVersion] HelloResponse providerVersion
                 * @property {Object.<string,string>} [metadata] HelloResponse metadata
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a HelloResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IHelloResponse
                 * @augments anolis.deviceprovider.v1.HelloResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.HelloResponse.$Properties instead.
                 */

                /**
                 * Shape of a HelloResponse.
                 * @typedef {anolis.deviceprovider.v1.HelloResponse.$Properties} anolis.deviceprovider.v1.HelloResponse.$Shape
                 */

                /**
                 * Constructs a new HelloResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a HelloResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.HelloResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const HelloResponse = function (properties) {
                    this.metadata = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * HelloResponse protocolVersion.
                 * @member {string} protocolVersion
                 * @memberof anolis.deviceprovider.v1.HelloResponse
                 * @instance
                 */
                HelloResponse.prototype.protocolVersion = "";

                /**
                 * HelloResponse providerName.
                 * @member {string} providerName
                 * @memberof anolis.deviceprovider.v1.HelloResponse
                 * @instance
                 */
                HelloResponse.prototype.providerName = "";

                /**
                 * HelloResponse providerVersion.
                 * @member {string} providerVersion
                 * @memberof anolis.deviceprovider.v1.HelloResponse
                 * @instance
                 */
                HelloResponse.prototype.providerVersion = "";

                /**
                 * HelloResponse metadata.
                 * @member {Object.<string,string>} metadata
                 * @memberof anolis.deviceprovider.v1.HelloResponse
                 * @instance
                 */
                HelloResponse.prototype.metadata = $util.emptyObject;

                /**
                 * Encodes the specified HelloResponse message. Does not implicitly {@link anolis.deviceprovider.v1.HelloResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.HelloResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.HelloResponse.$Properties} message HelloResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                HelloResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.protocolVersion != null && $Object.hasOwnProperty.call(message, "protocolVersion") && message.protocolVersion !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.protocolVersion);
                    if (message.providerName != null && $Object.hasOwnProperty.call(message, "providerName") && message.providerName !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.providerName);
                    if (message.providerVersion != null && $Object.hasOwnProperty.call(message, "providerVersion") && message.providerVersion !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.providerVersion);
                    if (message.metadata != null && $Object.hasOwnProperty.call(message, "metadata"))
                        for (let keys = $Object.keys(message.metadata), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 4, wireType 2 =*/34).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.metadata[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a HelloResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.HelloResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.HelloResponse & anolis.deviceprovider.v1.HelloResponse.$Shape} HelloResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                HelloResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.HelloResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.protocolVersion = value;
                                else
                                    delete message.protocolVersion;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.providerName = value;
                                else
                                    delete message.providerName;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.providerVersion = value;
                                else
                                    delete message.providerVersion;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                if (message.metadata === $util.emptyObject)
                                    message.metadata = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.metadata, key);
                                message.metadata[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return HelloResponse;
            })();

            v1.WaitReadyRequest = (function() {

                /**
                 * Properties of a WaitReadyRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.WaitReadyRequest.$Properties
                 * @property {number} [maxWaitMsHint] WaitReadyRequest maxWaitMsHint
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a WaitReadyRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IWaitReadyRequest
                 * @augments anolis.deviceprovider.v1.WaitReadyRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.WaitReadyRequest.$Properties instead.
                 */

                /**
                 * Shape of a WaitReadyRequest.
                 * @typedef {anolis.deviceprovider.v1.WaitReadyRequest.$Properties} anolis.deviceprovider.v1.WaitReadyRequest.$Shape
                 */

                /**
                 * Constructs a new WaitReadyRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a WaitReadyRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.WaitReadyRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const WaitReadyRequest = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * WaitReadyRequest maxWaitMsHint.
                 * @member {number} maxWaitMsHint
                 * @memberof anolis.deviceprovider.v1.WaitReadyRequest
                 * @instance
                 */
                WaitReadyRequest.prototype.maxWaitMsHint = 0;

                /**
                 * Encodes the specified WaitReadyRequest message. Does not implicitly {@link anolis.deviceprovider.v1.WaitReadyRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.WaitReadyRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.WaitReadyRequest.$Properties} message WaitReadyRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                WaitReadyRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.maxWaitMsHint != null && $Object.hasOwnProperty.call(message, "maxWaitMsHint") && message.maxWaitMsHint !== 0)
                        writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.maxWaitMsHint);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a WaitReadyRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.WaitReadyRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.WaitReadyRequest & anolis.deviceprovider.v1.WaitReadyRequest.$Shape} WaitReadyRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                WaitReadyRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.WaitReadyRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.uint32())
                                    message.maxWaitMsHint = value;
                                else
                                    delete message.maxWaitMsHint;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return WaitReadyRequest;
            })();

            v1.WaitReadyResponse = (function() {

                /**
                 * Properties of a WaitReadyResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.WaitReadyResponse.$Properties
                 * @property {Object.<string,string>} [diagnostics] WaitReadyResponse diagnostics
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a WaitReadyResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IWaitReadyResponse
                 * @augments anolis.deviceprovider.v1.WaitReadyResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.WaitReadyResponse.$Properties instead.
                 */

                /**
                 * Shape of a WaitReadyResponse.
                 * @typedef {anolis.deviceprovider.v1.WaitReadyResponse.$Properties} anolis.deviceprovider.v1.WaitReadyResponse.$Shape
                 */

                /**
                 * Constructs a new WaitReadyResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a WaitReadyResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.WaitReadyResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const WaitReadyResponse = function (properties) {
                    this.diagnostics = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * WaitReadyResponse diagnostics.
                 * @member {Object.<string,string>} diagnostics
                 * @memberof anolis.deviceprovider.v1.WaitReadyResponse
                 * @instance
                 */
                WaitReadyResponse.prototype.diagnostics = $util.emptyObject;

                /**
                 * Encodes the specified WaitReadyResponse message. Does not implicitly {@link anolis.deviceprovider.v1.WaitReadyResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.WaitReadyResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.WaitReadyResponse.$Properties} message WaitReadyResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                WaitReadyResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.diagnostics != null && $Object.hasOwnProperty.call(message, "diagnostics"))
                        for (let keys = $Object.keys(message.diagnostics), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 1, wireType 2 =*/10).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.diagnostics[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a WaitReadyResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.WaitReadyResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.WaitReadyResponse & anolis.deviceprovider.v1.WaitReadyResponse.$Shape} WaitReadyResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                WaitReadyResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.WaitReadyResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if (message.diagnostics === $util.emptyObject)
                                    message.diagnostics = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.diagnostics, key);
                                message.diagnostics[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return WaitReadyResponse;
            })();

            v1.ListDevicesRequest = (function() {

                /**
                 * Properties of a ListDevicesRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.ListDevicesRequest.$Properties
                 * @property {boolean} [includeHealth] ListDevicesRequest includeHealth
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a ListDevicesRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IListDevicesRequest
                 * @augments anolis.deviceprovider.v1.ListDevicesRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.ListDevicesRequest.$Properties instead.
                 */

                /**
                 * Shape of a ListDevicesRequest.
                 * @typedef {anolis.deviceprovider.v1.ListDevicesRequest.$Properties} anolis.deviceprovider.v1.ListDevicesRequest.$Shape
                 */

                /**
                 * Constructs a new ListDevicesRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a ListDevicesRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.ListDevicesRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const ListDevicesRequest = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * ListDevicesRequest includeHealth.
                 * @member {boolean} includeHealth
                 * @memberof anolis.deviceprovider.v1.ListDevicesRequest
                 * @instance
                 */
                ListDevicesRequest.prototype.includeHealth = false;

                /**
                 * Encodes the specified ListDevicesRequest message. Does not implicitly {@link anolis.deviceprovider.v1.ListDevicesRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.ListDevicesRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.ListDevicesRequest.$Properties} message ListDevicesRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                ListDevicesRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.includeHealth != null && $Object.hasOwnProperty.call(message, "includeHealth") && message.includeHealth !== false)
                        writer.uint32(/* id 1, wireType 0 =*/8).bool(message.includeHealth);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a ListDevicesRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.ListDevicesRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ListDevicesRequest & anolis.deviceprovider.v1.ListDevicesRequest.$Shape} ListDevicesRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                ListDevicesRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.ListDevicesRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.bool())
                                    message.includeHealth = value;
                                else
                                    delete message.includeHealth;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return ListDevicesRequest;
            })();

            v1.ListDevicesResponse = (function() {

                /**
                 * Properties of a ListDevicesResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.ListDevicesResponse.$Properties
                 * @property {Array.<anolis.deviceprovider.v1.Device.$Properties>} [devices] ListDevicesResponse devices
                 * @property {Array.<anolis.deviceprovider.v1.DeviceHealth.$Properties>} [deviceHealth] ListDevicesResponse deviceHealth
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a ListDevicesResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IListDevicesResponse
                 * @augments anolis.deviceprovider.v1.ListDevicesResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.ListDevicesResponse.$Properties instead.
                 */

                /**
                 * Shape of a ListDevicesResponse.
                 * @typedef {anolis.deviceprovider.v1.ListDevicesResponse.$Properties} anolis.deviceprovider.v1.ListDevicesResponse.$Shape
                 */

                /**
                 * Constructs a new ListDevicesResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a ListDevicesResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.ListDevicesResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const ListDevicesResponse = function (properties) {
                    this.devices = [];
                    this.deviceHealth = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * ListDevicesResponse devices.
                 * @member {Array.<anolis.deviceprovider.v1.Device>} devices
                 * @memberof anolis.deviceprovider.v1.ListDevicesResponse
                 * @instance
                 */
                ListDevicesResponse.prototype.devices = $util.emptyArray;

                /**
                 * ListDevicesResponse deviceHealth.
                 * @member {Array.<anolis.deviceprovider.v1.DeviceHealth>} deviceHealth
                 * @memberof anolis.deviceprovider.v1.ListDevicesResponse
                 * @instance
                 */
                ListDevicesResponse.prototype.deviceHealth = $util.emptyArray;

                /**
                 * Encodes the specified ListDevicesResponse message. Does not implicitly {@link anolis.deviceprovider.v1.ListDevicesResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.ListDevicesResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.ListDevicesResponse.$Properties} message ListDevicesResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                ListDevicesResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.devices != null && message.devices.length)
                        for (let i = 0; i < message.devices.length; ++i)
                            $root.anolis.deviceprovider.v1.Device.encode(message.devices[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
                    if (message.deviceHealth != null && message.deviceHealth.length)
                        for (let i = 0; i < message.deviceHealth.length; ++i)
                            $root.anolis.deviceprovider.v1.DeviceHealth.encode(message.deviceHealth[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a ListDevicesResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.ListDevicesResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ListDevicesResponse & anolis.deviceprovider.v1.ListDevicesResponse.$Shape} ListDevicesResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                ListDevicesResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.ListDevicesResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.devices && message.devices.length))
                                    message.devices = [];
                                message.devices.push($root.anolis.deviceprovider.v1.Device.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.deviceHealth && message.deviceHealth.length))
                                    message.deviceHealth = [];
                                message.deviceHealth.push($root.anolis.deviceprovider.v1.DeviceHealth.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return ListDevicesResponse;
            })();

            v1.DescribeDeviceRequest = (function() {

                /**
                 * Properties of a DescribeDeviceRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties
                 * @property {string} [deviceId] DescribeDeviceRequest deviceId
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a DescribeDeviceRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IDescribeDeviceRequest
                 * @augments anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties instead.
                 */

                /**
                 * Shape of a DescribeDeviceRequest.
                 * @typedef {anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties} anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape
                 */

                /**
                 * Constructs a new DescribeDeviceRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a DescribeDeviceRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const DescribeDeviceRequest = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * DescribeDeviceRequest deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceRequest
                 * @instance
                 */
                DescribeDeviceRequest.prototype.deviceId = "";

                /**
                 * Encodes the specified DescribeDeviceRequest message. Does not implicitly {@link anolis.deviceprovider.v1.DescribeDeviceRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.DescribeDeviceRequest.$Properties} message DescribeDeviceRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                DescribeDeviceRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a DescribeDeviceRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.DescribeDeviceRequest & anolis.deviceprovider.v1.DescribeDeviceRequest.$Shape} DescribeDeviceRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                DescribeDeviceRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.DescribeDeviceRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return DescribeDeviceRequest;
            })();

            v1.DescribeDeviceResponse = (function() {

                /**
                 * Properties of a DescribeDeviceResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties
                 * @property {anolis.deviceprovider.v1.Device.$Properties} [device] DescribeDeviceResponse device
                 * @property {anolis.deviceprovider.v1.CapabilitySet.$Properties} [capabilities] DescribeDeviceResponse capabilities
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a DescribeDeviceResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IDescribeDeviceResponse
                 * @augments anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties instead.
                 */

                /**
                 * Shape of a DescribeDeviceResponse.
                 * @typedef {anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties} anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape
                 */

                /**
                 * Constructs a new DescribeDeviceResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a DescribeDeviceResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const DescribeDeviceResponse = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * DescribeDeviceResponse device.
                 * @member {anolis.deviceprovider.v1.Device} device
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceResponse
                 * @instance
                 */
                DescribeDeviceResponse.prototype.device = null;

                /**
                 * DescribeDeviceResponse capabilities.
                 * @member {anolis.deviceprovider.v1.CapabilitySet} capabilities
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceResponse
                 * @instance
                 */
                DescribeDeviceResponse.prototype.capabilities = null;

                /**
                 * Encodes the specified DescribeDeviceResponse message. Does not implicitly {@link anolis.deviceprovider.v1.DescribeDeviceResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.DescribeDeviceResponse.$Properties} message DescribeDeviceResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                DescribeDeviceResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.device != null && $Object.hasOwnProperty.call(message, "device"))
                        $root.anolis.deviceprovider.v1.Device.encode(message.device, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
                    if (message.capabilities != null && $Object.hasOwnProperty.call(message, "capabilities"))
                        $root.anolis.deviceprovider.v1.CapabilitySet.encode(message.capabilities, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a DescribeDeviceResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.DescribeDeviceResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.DescribeDeviceResponse & anolis.deviceprovider.v1.DescribeDeviceResponse.$Shape} DescribeDeviceResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                DescribeDeviceResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.DescribeDeviceResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                message.device = $root.anolis.deviceprovider.v1.Device.decode(reader, reader.size(), $undefined, _depth + 1, message.device);
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                message.capabilities = $root.anolis.deviceprovider.v1.CapabilitySet.decode(reader, reader.size(), $undefined, _depth + 1, message.capabilities);
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return DescribeDeviceResponse;
            })();

            v1.Device = (function() {

                /**
                 * Properties of a Device.
                 * @typedef {Object} anolis.deviceprovider.v1.Device.$Properties
                 * @property {string} [deviceId] Device deviceId
                 * @property {string} [providerName] Device providerName
                 * @property {string} [typeId] Device typeId
                 * @property {string} [typeVersion] Device typeVersion
                 * @property {string} [label] Device label
                 * @property {string} [address] Device address
                 * @property {Object.<string,string>} [tags] Device tags
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a Device.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IDevice
                 * @augments anolis.deviceprovider.v1.Device.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.Device.$Properties instead.
                 */

                /**
                 * Shape of a Device.
                 * @typedef {anolis.deviceprovider.v1.Device.$Properties} anolis.deviceprovider.v1.Device.$Shape
                 */

                /**
                 * Constructs a new Device.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a Device.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.Device.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const Device = function (properties) {
                    this.tags = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * Device deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.deviceId = "";

                /**
                 * Device providerName.
                 * @member {string} providerName
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.providerName = "";

                /**
                 * Device typeId.
                 * @member {string} typeId
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.typeId = "";

                /**
                 * Device typeVersion.
                 * @member {string} typeVersion
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.typeVersion = "";

                /**
                 * Device label.
                 * @member {string} label
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.label = "";

                /**
                 * Device address.
                 * @member {string} address
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.address = "";

                /**
                 * Device tags.
                 * @member {Object.<string,string>} tags
                 * @memberof anolis.deviceprovider.v1.Device
                 * @instance
                 */
                Device.prototype.tags = $util.emptyObject;

                /**
                 * Encodes the specified Device message. Does not implicitly {@link anolis.deviceprovider.v1.Device.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.Device
                 * @static
                 * @param {anolis.deviceprovider.v1.Device.$Properties} message Device message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                Device.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.providerName != null && $Object.hasOwnProperty.call(message, "providerName") && message.providerName !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.providerName);
                    if (message.typeId != null && $Object.hasOwnProperty.call(message, "typeId") && message.typeId !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.typeId);
                    if (message.typeVersion != null && $Object.hasOwnProperty.call(message, "typeVersion") && message.typeVersion !== "")
                        writer.uint32(/* id 4, wireType 2 =*/34).string(message.typeVersion);
                    if (message.label != null && $Object.hasOwnProperty.call(message, "label") && message.label !== "")
                        writer.uint32(/* id 5, wireType 2 =*/42).string(message.label);
                    if (message.address != null && $Object.hasOwnProperty.call(message, "address") && message.address !== "")
                        writer.uint32(/* id 6, wireType 2 =*/50).string(message.address);
                    if (message.tags != null && $Object.hasOwnProperty.call(message, "tags"))
                        for (let keys = $Object.keys(message.tags), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 7, wireType 2 =*/58).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.tags[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a Device message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.Device
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Device & anolis.deviceprovider.v1.Device.$Shape} Device
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                Device.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.Device();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.providerName = value;
                                else
                                    delete message.providerName;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.typeId = value;
                                else
                                    delete message.typeId;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.typeVersion = value;
                                else
                                    delete message.typeVersion;
                                continue;
                            }
                        case 5: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.label = value;
                                else
                                    delete message.label;
                                continue;
                            }
                        case 6: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.address = value;
                                else
                                    delete message.address;
                                continue;
                            }
                        case 7: {
                                if (wireType !== 2)
                                    break;
                                if (message.tags === $util.emptyObject)
                                    message.tags = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.tags, key);
                                message.tags[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return Device;
            })();

            v1.CapabilitySet = (function() {

                /**
                 * Properties of a CapabilitySet.
                 * @typedef {Object} anolis.deviceprovider.v1.CapabilitySet.$Properties
                 * @property {Array.<anolis.deviceprovider.v1.FunctionSpec.$Properties>} [functions] CapabilitySet functions
                 * @property {Array.<anolis.deviceprovider.v1.SignalSpec.$Properties>} [signals] CapabilitySet signals
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a CapabilitySet.
                 * @memberof anolis.deviceprovider.v1
                 * @interface ICapabilitySet
                 * @augments anolis.deviceprovider.v1.CapabilitySet.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.CapabilitySet.$Properties instead.
                 */

                /**
                 * Shape of a CapabilitySet.
                 * @typedef {anolis.deviceprovider.v1.CapabilitySet.$Properties} anolis.deviceprovider.v1.CapabilitySet.$Shape
                 */

                /**
                 * Constructs a new CapabilitySet.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a CapabilitySet.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.CapabilitySet.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const CapabilitySet = function (properties) {
                    this.functions = [];
                    this.signals = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * CapabilitySet functions.
                 * @member {Array.<anolis.deviceprovider.v1.FunctionSpec>} functions
                 * @memberof anolis.deviceprovider.v1.CapabilitySet
                 * @instance
                 */
                CapabilitySet.prototype.functions = $util.emptyArray;

                /**
                 * CapabilitySet signals.
                 * @member {Array.<anolis.deviceprovider.v1.SignalSpec>} signals
                 * @memberof anolis.deviceprovider.v1.CapabilitySet
                 * @instance
                 */
                CapabilitySet.prototype.signals = $util.emptyArray;

                /**
                 * Encodes the specified CapabilitySet message. Does not implicitly {@link anolis.deviceprovider.v1.CapabilitySet.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.CapabilitySet
                 * @static
                 * @param {anolis.deviceprovider.v1.CapabilitySet.$Properties} message CapabilitySet message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                CapabilitySet.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.functions != null && message.functions.length)
                        for (let i = 0; i < message.functions.length; ++i)
                            $root.anolis.deviceprovider.v1.FunctionSpec.encode(message.functions[i], writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
                    if (message.signals != null && message.signals.length)
                        for (let i = 0; i < message.signals.length; ++i)
                            $root.anolis.deviceprovider.v1.SignalSpec.encode(message.signals[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a CapabilitySet message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.CapabilitySet
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.CapabilitySet & anolis.deviceprovider.v1.CapabilitySet.$Shape} CapabilitySet
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                CapabilitySet.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.CapabilitySet();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.functions && message.functions.length))
                                    message.functions = [];
                                message.functions.push($root.anolis.deviceprovider.v1.FunctionSpec.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.signals && message.signals.length))
                                    message.signals = [];
                                message.signals.push($root.anolis.deviceprovider.v1.SignalSpec.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return CapabilitySet;
            })();

            v1.FunctionSpec = (function() {

                /**
                 * Properties of a FunctionSpec.
                 * @typedef {Object} anolis.deviceprovider.v1.FunctionSpec.$Properties
                 * @property {number} [functionId] FunctionSpec functionId
                 * @property {string} [name] FunctionSpec name
                 * @property {string} [description] FunctionSpec description
                 * @property {anolis.deviceprovider.v1.FunctionPolicy.$Properties} [policy] FunctionSpec policy
                 * @property {Array.<anolis.deviceprovider.v1.ArgSpec.$Properties>} [args] FunctionSpec args
                 * @property {Array.<anolis.deviceprovider.v1.ArgSpec.$Properties>} [results] FunctionSpec results
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a FunctionSpec.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IFunctionSpec
                 * @augments anolis.deviceprovider.v1.FunctionSpec.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.FunctionSpec.$Properties instead.
                 */

                /**
                 * Shape of a FunctionSpec.
                 * @typedef {anolis.deviceprovider.v1.FunctionSpec.$Properties} anolis.deviceprovider.v1.FunctionSpec.$Shape
                 */

                /**
                 * Constructs a new FunctionSpec.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a FunctionSpec.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.FunctionSpec.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const FunctionSpec = function (properties) {
                    this.args = [];
                    this.results = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * FunctionSpec functionId.
                 * @member {number} functionId
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @instance
                 */
                FunctionSpec.prototype.functionId = 0;

                /**
                 * FunctionSpec name.
                 * @member {string} name
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @instance
                 */
                FunctionSpec.prototype.name = "";

                /**
                 * FunctionSpec description.
                 * @member {string} description
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @instance
                 */
                FunctionSpec.prototype.description = "";

                /**
                 * FunctionSpec policy.
                 * @member {anolis.deviceprovider.v1.FunctionPolicy} policy
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @instance
                 */
                FunctionSpec.prototype.policy = null;

                /**
                 * FunctionSpec args.
                 * @member {Array.<anolis.deviceprovider.v1.ArgSpec>} args
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @instance
                 */
                FunctionSpec.prototype.args = $util.emptyArray;

                /**
                 * FunctionSpec results.
                 * @member {Array.<anolis.deviceprovider.v1.ArgSpec>} results
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @instance
                 */
                FunctionSpec.prototype.results = $util.emptyArray;

                /**
                 * Encodes the specified FunctionSpec message. Does not implicitly {@link anolis.deviceprovider.v1.FunctionSpec.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @static
                 * @param {anolis.deviceprovider.v1.FunctionSpec.$Properties} message FunctionSpec message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                FunctionSpec.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.functionId != null && $Object.hasOwnProperty.call(message, "functionId") && message.functionId !== 0)
                        writer.uint32(/* id 1, wireType 0 =*/8).uint32(message.functionId);
                    if (message.name != null && $Object.hasOwnProperty.call(message, "name") && message.name !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.name);
                    if (message.description != null && $Object.hasOwnProperty.call(message, "description") && message.description !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.description);
                    if (message.policy != null && $Object.hasOwnProperty.call(message, "policy"))
                        $root.anolis.deviceprovider.v1.FunctionPolicy.encode(message.policy, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
                    if (message.args != null && message.args.length)
                        for (let i = 0; i < message.args.length; ++i)
                            $root.anolis.deviceprovider.v1.ArgSpec.encode(message.args[i], writer.uint32(/* id 5, wireType 2 =*/42).fork(), _depth + 1).ldelim();
                    if (message.results != null && message.results.length)
                        for (let i = 0; i < message.results.length; ++i)
                            $root.anolis.deviceprovider.v1.ArgSpec.encode(message.results[i], writer.uint32(/* id 6, wireType 2 =*/50).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a FunctionSpec message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.FunctionSpec
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.FunctionSpec & anolis.deviceprovider.v1.FunctionSpec.$Shape} FunctionSpec
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                FunctionSpec.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.FunctionSpec();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.uint32())
                                    message.functionId = value;
                                else
                                    delete message.functionId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.name = value;
                                else
                                    delete message.name;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.description = value;
                                else
                                    delete message.description;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                message.policy = $root.anolis.deviceprovider.v1.FunctionPolicy.decode(reader, reader.size(), $undefined, _depth + 1, message.policy);
                                continue;
                            }
                        case 5: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.args && message.args.length))
                                    message.args = [];
                                message.args.push($root.anolis.deviceprovider.v1.ArgSpec.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        case 6: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.results && message.results.length))
                                    message.results = [];
                                message.results.push($root.anolis.deviceprovider.v1.ArgSpec.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return FunctionSpec;
            })();

            v1.FunctionPolicy = (function() {

                /**
                 * Properties of a FunctionPolicy.
                 * @typedef {Object} anolis.deviceprovider.v1.FunctionPolicy.$Properties
                 * @property {anolis.deviceprovider.v1.FunctionPolicy.Category} [category] FunctionPolicy category
                 * @property {Array.<string>} [allowedModes] FunctionPolicy allowedModes
                 * @property {boolean} [requiresLease] FunctionPolicy requiresLease
                 * @property {string} [safetyProfile] FunctionPolicy safetyProfile
                 * @property {number} [minIntervalMs] FunctionPolicy minIntervalMs
                 * @property {boolean} [isIdempotent] FunctionPolicy isIdempotent
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a FunctionPolicy.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IFunctionPolicy
                 * @augments anolis.deviceprovider.v1.FunctionPolicy.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.FunctionPolicy.$Properties instead.
                 */

                /**
                 * Shape of a FunctionPolicy.
                 * @typedef {anolis.deviceprovider.v1.FunctionPolicy.$Properties} anolis.deviceprovider.v1.FunctionPolicy.$Shape
                 */

                /**
                 * Constructs a new FunctionPolicy.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a FunctionPolicy.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.FunctionPolicy.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const FunctionPolicy = function (properties) {
                    this.allowedModes = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * FunctionPolicy category.
                 * @member {anolis.deviceprovider.v1.FunctionPolicy.Category} category
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @instance
                 */
                FunctionPolicy.prototype.category = 0;

                /**
                 * FunctionPolicy allowedModes.
                 * @member {Array.<string>} allowedModes
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @instance
                 */
                FunctionPolicy.prototype.allowedModes = $util.emptyArray;

                /**
                 * FunctionPolicy requiresLease.
                 * @member {boolean} requiresLease
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @instance
                 */
                FunctionPolicy.prototype.requiresLease = false;

                /**
                 * FunctionPolicy safetyProfile.
                 * @member {string} safetyProfile
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @instance
                 */
                FunctionPolicy.prototype.safetyProfile = "";

                /**
                 * FunctionPolicy minIntervalMs.
                 * @member {number} minIntervalMs
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @instance
                 */
                FunctionPolicy.prototype.minIntervalMs = 0;

                /**
                 * FunctionPolicy isIdempotent.
                 * @member {boolean} isIdempotent
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @instance
                 */
                FunctionPolicy.prototype.isIdempotent = false;

                /**
                 * Encodes the specified FunctionPolicy message. Does not implicitly {@link anolis.deviceprovider.v1.FunctionPolicy.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @static
                 * @param {anolis.deviceprovider.v1.FunctionPolicy.$Properties} message FunctionPolicy message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                FunctionPolicy.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.category != null && $Object.hasOwnProperty.call(message, "category") && message.category !== 0)
                        writer.uint32(/* id 1, wireType 0 =*/8).int32(message.category);
                    if (message.allowedModes != null && message.allowedModes.length)
                        for (let i = 0; i < message.allowedModes.length; ++i)
                            writer.uint32(/* id 2, wireType 2 =*/18).string(message.allowedModes[i]);
                    if (message.requiresLease != null && $Object.hasOwnProperty.call(message, "requiresLease") && message.requiresLease !== false)
                        writer.uint32(/* id 3, wireType 0 =*/24).bool(message.requiresLease);
                    if (message.safetyProfile != null && $Object.hasOwnProperty.call(message, "safetyProfile") && message.safetyProfile !== "")
                        writer.uint32(/* id 4, wireType 2 =*/34).string(message.safetyProfile);
                    if (message.minIntervalMs != null && $Object.hasOwnProperty.call(message, "minIntervalMs") && message.minIntervalMs !== 0)
                        writer.uint32(/* id 5, wireType 0 =*/40).uint32(message.minIntervalMs);
                    if (message.isIdempotent != null && $Object.hasOwnProperty.call(message, "isIdempotent") && message.isIdempotent !== false)
                        writer.uint32(/* id 6, wireType 0 =*/48).bool(message.isIdempotent);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a FunctionPolicy message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.FunctionPolicy
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.FunctionPolicy & anolis.deviceprovider.v1.FunctionPolicy.$Shape} FunctionPolicy
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                FunctionPolicy.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.FunctionPolicy();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.category = value;
                                else
                                    delete message.category;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.allowedModes && message.allowedModes.length))
                                    message.allowedModes = [];
                                message.allowedModes.push(reader.stringVerify());
                                continue;
                            }
                        case 3: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.bool())
                                    message.requiresLease = value;
                                else
                                    delete message.requiresLease;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.safetyProfile = value;
                                else
                                    delete message.safetyProfile;
                                continue;
                            }
                        case 5: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.uint32())
                                    message.minIntervalMs = value;
                                else
                                    delete message.minIntervalMs;
                                continue;
                            }
                        case 6: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.bool())
                                    message.isIdempotent = value;
                                else
                                    delete message.isIdempotent;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                /**
                 * Category enum.
                 * @name anolis.deviceprovider.v1.FunctionPolicy.Category
                 * @enum {number}
                 * @property {number} CATEGORY_UNSPECIFIED=0 CATEGORY_UNSPECIFIED value
                 * @property {number} CATEGORY_READ=1 CATEGORY_READ value
                 * @property {number} CATEGORY_CONFIG=2 CATEGORY_CONFIG value
                 * @property {number} CATEGORY_ACTUATE=3 CATEGORY_ACTUATE value
                 */
                FunctionPolicy.Category = (function() {
                    const valuesById = $Object.create(null), values = $Object.create(valuesById);
                    values[valuesById[0] = "CATEGORY_UNSPECIFIED"] = 0;
                    values[valuesById[1] = "CATEGORY_READ"] = 1;
                    values[valuesById[2] = "CATEGORY_CONFIG"] = 2;
                    values[valuesById[3] = "CATEGORY_ACTUATE"] = 3;
                    return values;
                })();

                return FunctionPolicy;
            })();

            v1.SignalSpec = (function() {

                /**
                 * Properties of a SignalSpec.
                 * @typedef {Object} anolis.deviceprovider.v1.SignalSpec.$Properties
                 * @property {string} [signalId] SignalSpec signalId
                 * @property {string} [name] SignalSpec name
                 * @property {string} [description] SignalSpec description
                 * @property {anolis.deviceprovider.v1.ValueType} [valueType] SignalSpec valueType
                 * @property {string} [unit] SignalSpec unit
                 * @property {number} [pollHintHz] SignalSpec pollHintHz
                 * @property {number} [staleAfterMs] SignalSpec staleAfterMs
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a SignalSpec.
                 * @memberof anolis.deviceprovider.v1
                 * @interface ISignalSpec
                 * @augments anolis.deviceprovider.v1.SignalSpec.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.SignalSpec.$Properties instead.
                 */

                /**
                 * Shape of a SignalSpec.
                 * @typedef {anolis.deviceprovider.v1.SignalSpec.$Properties} anolis.deviceprovider.v1.SignalSpec.$Shape
                 */

                /**
                 * Constructs a new SignalSpec.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a SignalSpec.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.SignalSpec.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const SignalSpec = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * SignalSpec signalId.
                 * @member {string} signalId
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.signalId = "";

                /**
                 * SignalSpec name.
                 * @member {string} name
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.name = "";

                /**
                 * SignalSpec description.
                 * @member {string} description
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.description = "";

                /**
                 * SignalSpec valueType.
                 * @member {anolis.deviceprovider.v1.ValueType} valueType
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.valueType = 0;

                /**
                 * SignalSpec unit.
                 * @member {string} unit
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.unit = "";

                /**
                 * SignalSpec pollHintHz.
                 * @member {number} pollHintHz
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.pollHintHz = 0;

                /**
                 * SignalSpec staleAfterMs.
                 * @member {number} staleAfterMs
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @instance
                 */
                SignalSpec.prototype.staleAfterMs = 0;

                /**
                 * Encodes the specified SignalSpec message. Does not implicitly {@link anolis.deviceprovider.v1.SignalSpec.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @static
                 * @param {anolis.deviceprovider.v1.SignalSpec.$Properties} message SignalSpec message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                SignalSpec.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.signalId != null && $Object.hasOwnProperty.call(message, "signalId") && message.signalId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.signalId);
                    if (message.name != null && $Object.hasOwnProperty.call(message, "name") && message.name !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.name);
                    if (message.description != null && $Object.hasOwnProperty.call(message, "description") && message.description !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.description);
                    if (message.valueType != null && $Object.hasOwnProperty.call(message, "valueType") && message.valueType !== 0)
                        writer.uint32(/* id 4, wireType 0 =*/32).int32(message.valueType);
                    if (message.unit != null && $Object.hasOwnProperty.call(message, "unit") && message.unit !== "")
                        writer.uint32(/* id 5, wireType 2 =*/42).string(message.unit);
                    if (message.pollHintHz != null && $Object.hasOwnProperty.call(message, "pollHintHz") && !$Object.is(message.pollHintHz, 0))
                        writer.uint32(/* id 6, wireType 1 =*/49).double(message.pollHintHz);
                    if (message.staleAfterMs != null && $Object.hasOwnProperty.call(message, "staleAfterMs") && message.staleAfterMs !== 0)
                        writer.uint32(/* id 7, wireType 0 =*/56).uint32(message.staleAfterMs);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a SignalSpec message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.SignalSpec
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.SignalSpec & anolis.deviceprovider.v1.SignalSpec.$Shape} SignalSpec
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                SignalSpec.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.SignalSpec();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.signalId = value;
                                else
                                    delete message.signalId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.name = value;
                                else
                                    delete message.name;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.description = value;
                                else
                                    delete message.description;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.valueType = value;
                                else
                                    delete message.valueType;
                                continue;
                            }
                        case 5: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.unit = value;
                                else
                                    delete message.unit;
                                continue;
                            }
                        case 6: {
                                if (wireType !== 1)
                                    break;
                                if (!$Object.is(value = reader.double(), 0))
                                    message.pollHintHz = value;
                                else
                                    delete message.pollHintHz;
                                continue;
                            }
                        case 7: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.uint32())
                                    message.staleAfterMs = value;
                                else
                                    delete message.staleAfterMs;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return SignalSpec;
            })();

            v1.ArgSpec = (function() {

                /**
                 * Properties of an ArgSpec.
                 * @typedef {Object} anolis.deviceprovider.v1.ArgSpec.$Properties
                 * @property {string} [name] ArgSpec name
                 * @property {anolis.deviceprovider.v1.ValueType} [type] ArgSpec type
                 * @property {string} [unit] ArgSpec unit
                 * @property {string} [description] ArgSpec description
                 * @property {boolean} [required] ArgSpec required
                 * @property {number|null} [minDouble] ArgSpec minDouble
                 * @property {number|null} [maxDouble] ArgSpec maxDouble
                 * @property {number|Long|null} [minInt64] ArgSpec minInt64
                 * @property {number|Long|null} [maxInt64] ArgSpec maxInt64
                 * @property {number|Long|null} [minUint64] ArgSpec minUint64
                 * @property {number|Long|null} [maxUint64] ArgSpec maxUint64
                 * @property {Array.<string>} [allowedValues] ArgSpec allowedValues
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of an ArgSpec.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IArgSpec
                 * @augments anolis.deviceprovider.v1.ArgSpec.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.ArgSpec.$Properties instead.
                 */

                /**
                 * Shape of an ArgSpec.
                 * @typedef {anolis.deviceprovider.v1.ArgSpec.$Properties} anolis.deviceprovider.v1.ArgSpec.$Shape
                 */

                /**
                 * Constructs a new ArgSpec.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents an ArgSpec.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.ArgSpec.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const ArgSpec = function (properties) {
                    this.allowedValues = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * ArgSpec name.
                 * @member {string} name
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.name = "";

                /**
                 * ArgSpec type.
                 * @member {anolis.deviceprovider.v1.ValueType} type
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.type = 0;

                /**
                 * ArgSpec unit.
                 * @member {string} unit
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.unit = "";

                /**
                 * ArgSpec description.
                 * @member {string} description
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.description = "";

                /**
                 * ArgSpec required.
                 * @member {boolean} required
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.required = false;

                /**
                 * ArgSpec minDouble.
                 * @member {number|null} minDouble
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.minDouble = null;

                /**
                 * ArgSpec maxDouble.
                 * @member {number|null} maxDouble
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.maxDouble = null;

                /**
                 * ArgSpec minInt64.
                 * @member {number|Long|null} minInt64
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.minInt64 = null;

                /**
                 * ArgSpec maxInt64.
                 * @member {number|Long|null} maxInt64
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.maxInt64 = null;

                /**
                 * ArgSpec minUint64.
                 * @member {number|Long|null} minUint64
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.minUint64 = null;

                /**
                 * ArgSpec maxUint64.
                 * @member {number|Long|null} maxUint64
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.maxUint64 = null;

                /**
                 * ArgSpec allowedValues.
                 * @member {Array.<string>} allowedValues
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @instance
                 */
                ArgSpec.prototype.allowedValues = $util.emptyArray;

                // OneOf field names bound to virtual getters and setters
                let $oneOfFields;

                // Virtual OneOf for proto3 optional field
                $Object.defineProperty(ArgSpec.prototype, "_minDouble", {
                    get: $util.oneOfGetter($oneOfFields = ["minDouble"]),
                    set: $oneOfSetter($oneOfFields)
                });

                // Virtual OneOf for proto3 optional field
                $Object.defineProperty(ArgSpec.prototype, "_maxDouble", {
                    get: $util.oneOfGetter($oneOfFields = ["maxDouble"]),
                    set: $oneOfSetter($oneOfFields)
                });

                // Virtual OneOf for proto3 optional field
                $Object.defineProperty(ArgSpec.prototype, "_minInt64", {
                    get: $util.oneOfGetter($oneOfFields = ["minInt64"]),
                    set: $oneOfSetter($oneOfFields)
                });

                // Virtual OneOf for proto3 optional field
                $Object.defineProperty(ArgSpec.prototype, "_maxInt64", {
                    get: $util.oneOfGetter($oneOfFields = ["maxInt64"]),
                    set: $oneOfSetter($oneOfFields)
                });

                // Virtual OneOf for proto3 optional field
                $Object.defineProperty(ArgSpec.prototype, "_minUint64", {
                    get: $util.oneOfGetter($oneOfFields = ["minUint64"]),
                    set: $oneOfSetter($oneOfFields)
                });

                // Virtual OneOf for proto3 optional field
                $Object.defineProperty(ArgSpec.prototype, "_maxUint64", {
                    get: $util.oneOfGetter($oneOfFields = ["maxUint64"]),
                    set: $oneOfSetter($oneOfFields)
                });

                /**
                 * Encodes the specified ArgSpec message. Does not implicitly {@link anolis.deviceprovider.v1.ArgSpec.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @static
                 * @param {anolis.deviceprovider.v1.ArgSpec.$Properties} message ArgSpec message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                ArgSpec.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.name != null && $Object.hasOwnProperty.call(message, "name") && message.name !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.name);
                    if (message.type != null && $Object.hasOwnProperty.call(message, "type") && message.type !== 0)
                        writer.uint32(/* id 2, wireType 0 =*/16).int32(message.type);
                    if (message.unit != null && $Object.hasOwnProperty.call(message, "unit") && message.unit !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.unit);
                    if (message.description != null && $Object.hasOwnProperty.call(message, "description") && message.description !== "")
                        writer.uint32(/* id 4, wireType 2 =*/34).string(message.description);
                    if (message.required != null && $Object.hasOwnProperty.call(message, "required") && message.required !== false)
                        writer.uint32(/* id 5, wireType 0 =*/40).bool(message.required);
                    if (message.minDouble != null && $Object.hasOwnProperty.call(message, "minDouble"))
                        writer.uint32(/* id 6, wireType 1 =*/49).double(message.minDouble);
                    if (message.maxDouble != null && $Object.hasOwnProperty.call(message, "maxDouble"))
                        writer.uint32(/* id 7, wireType 1 =*/57).double(message.maxDouble);
                    if (message.minInt64 != null && $Object.hasOwnProperty.call(message, "minInt64"))
                        writer.uint32(/* id 8, wireType 0 =*/64).int64(message.minInt64);
                    if (message.maxInt64 != null && $Object.hasOwnProperty.call(message, "maxInt64"))
                        writer.uint32(/* id 9, wireType 0 =*/72).int64(message.maxInt64);
                    if (message.minUint64 != null && $Object.hasOwnProperty.call(message, "minUint64"))
                        writer.uint32(/* id 10, wireType 0 =*/80).uint64(message.minUint64);
                    if (message.maxUint64 != null && $Object.hasOwnProperty.call(message, "maxUint64"))
                        writer.uint32(/* id 11, wireType 0 =*/88).uint64(message.maxUint64);
                    if (message.allowedValues != null && message.allowedValues.length)
                        for (let i = 0; i < message.allowedValues.length; ++i)
                            writer.uint32(/* id 12, wireType 2 =*/98).string(message.allowedValues[i]);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes an ArgSpec message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.ArgSpec
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ArgSpec & anolis.deviceprovider.v1.ArgSpec.$Shape} ArgSpec
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                ArgSpec.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.ArgSpec();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.name = value;
                                else
                                    delete message.name;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.type = value;
                                else
                                    delete message.type;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.unit = value;
                                else
                                    delete message.unit;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.description = value;
                                else
                                    delete message.description;
                                continue;
                            }
                        case 5: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.bool())
                                    message.required = value;
                                else
                                    delete message.required;
                                continue;
                            }
                        case 6: {
                                if (wireType !== 1)
                                    break;
                                message.minDouble = reader.double();
                                message._minDouble = "minDouble";
                                continue;
                            }
                        case 7: {
                                if (wireType !== 1)
                                    break;
                                message.maxDouble = reader.double();
                                message._maxDouble = "maxDouble";
                                continue;
                            }
                        case 8: {
                                if (wireType !== 0)
                                    break;
                                message.minInt64 = reader.int64();
                                message._minInt64 = "minInt64";
                                continue;
                            }
                        case 9: {
                                if (wireType !== 0)
                                    break;
                                message.maxInt64 = reader.int64();
                                message._maxInt64 = "maxInt64";
                                continue;
                            }
                        case 10: {
                                if (wireType !== 0)
                                    break;
                                message.minUint64 = reader.uint64();
                                message._minUint64 = "minUint64";
                                continue;
                            }
                        case 11: {
                                if (wireType !== 0)
                                    break;
                                message.maxUint64 = reader.uint64();
                                message._maxUint64 = "maxUint64";
                                continue;
                            }
                        case 12: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.allowedValues && message.allowedValues.length))
                                    message.allowedValues = [];
                                message.allowedValues.push(reader.stringVerify());
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return ArgSpec;
            })();

            /**
             * ValueType enum.
             * @name anolis.deviceprovider.v1.ValueType
             * @enum {number}
             * @property {number} VALUE_TYPE_UNSPECIFIED=0 VALUE_TYPE_UNSPECIFIED value
             * @property {number} VALUE_TYPE_BOOL=1 VALUE_TYPE_BOOL value
             * @property {number} VALUE_TYPE_INT64=2 VALUE_TYPE_INT64 value
             * @property {number} VALUE_TYPE_UINT64=3 VALUE_TYPE_UINT64 value
             * @property {number} VALUE_TYPE_DOUBLE=4 VALUE_TYPE_DOUBLE value
             * @property {number} VALUE_TYPE_STRING=5 VALUE_TYPE_STRING value
             * @property {number} VALUE_TYPE_BYTES=6 VALUE_TYPE_BYTES value
             */
            v1.ValueType = (function() {
                const valuesById = $Object.create(null), values = $Object.create(valuesById);
                values[valuesById[0] = "VALUE_TYPE_UNSPECIFIED"] = 0;
                values[valuesById[1] = "VALUE_TYPE_BOOL"] = 1;
                values[valuesById[2] = "VALUE_TYPE_INT64"] = 2;
                values[valuesById[3] = "VALUE_TYPE_UINT64"] = 3;
                values[valuesById[4] = "VALUE_TYPE_DOUBLE"] = 4;
                values[valuesById[5] = "VALUE_TYPE_STRING"] = 5;
                values[valuesById[6] = "VALUE_TYPE_BYTES"] = 6;
                return values;
            })();

            v1.Value = (function() {

                /**
                 * Properties of a Value.
                 * @typedef {Object} anolis.deviceprovider.v1.Value.$Properties
                 * @property {anolis.deviceprovider.v1.ValueType} [type] Value type
                 * @property {boolean|null} [boolValue] Value boolValue
                 * @property {number|Long|null} [int64Value] Value int64Value
                 * @property {number|Long|null} [uint64Value] Value uint64Value
                 * @property {number|null} [doubleValue] Value doubleValue
                 * @property {string|null} [stringValue] Value stringValue
                 * @property {Uint8Array|null} [bytesValue] Value bytesValue
                 * @property {"boolValue"|"int64Value"|"uint64Value"|"doubleValue"|"stringValue"|"bytesValue"} [kind] Value kind
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a Value.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IValue
                 * @augments anolis.deviceprovider.v1.Value.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.Value.$Properties instead.
                 */

                /**
                 * Narrowed shape of a Value.
                 * @typedef {{
                 *   type?: anolis.deviceprovider.v1.ValueType;
                 *   boolValue?: boolean|null;
                 *   int64Value?: number|Long|null;
                 *   uint64Value?: number|Long|null;
                 *   doubleValue?: number|null;
                 *   stringValue?: string|null;
                 *   bytesValue?: Uint8Array|null;
                 *   $unknowns?: Array.<Uint8Array>;
                 * } & (
                 *   ({ kind?: undefined; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "boolValue"; boolValue: boolean; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "int64Value"; boolValue?: null; int64Value: number|Long; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "uint64Value"; boolValue?: null; int64Value?: null; uint64Value: number|Long; doubleValue?: null; stringValue?: null; bytesValue?: null }|{ kind?: "doubleValue"; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue: number; stringValue?: null; bytesValue?: null }|{ kind?: "stringValue"; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue: string; bytesValue?: null }|{ kind?: "bytesValue"; boolValue?: null; int64Value?: null; uint64Value?: null; doubleValue?: null; stringValue?: null; bytesValue: Uint8Array })
                 * )} anolis.deviceprovider.v1.Value.$Shape
                 */

                /**
                 * Constructs a new Value.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a Value.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.Value.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const Value = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * Value type.
                 * @member {anolis.deviceprovider.v1.ValueType} type
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.type = 0;

                /**
                 * Value boolValue.
                 * @member {boolean|null} boolValue
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.boolValue = null;

                /**
                 * Value int64Value.
                 * @member {number|Long|null} int64Value
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.int64Value = null;

                /**
                 * Value uint64Value.
                 * @member {number|Long|null} uint64Value
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.uint64Value = null;

                /**
                 * Value doubleValue.
                 * @member {number|null} doubleValue
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.doubleValue = null;

                /**
                 * Value stringValue.
                 * @member {string|null} stringValue
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.stringValue = null;

                /**
                 * Value bytesValue.
                 * @member {Uint8Array|null} bytesValue
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                Value.prototype.bytesValue = null;

                // OneOf field names bound to virtual getters and setters
                let $oneOfFields;

                /**
                 * Value kind.
                 * @member {"boolValue"|"int64Value"|"uint64Value"|"doubleValue"|"stringValue"|"bytesValue"|undefined} kind
                 * @memberof anolis.deviceprovider.v1.Value
                 * @instance
                 */
                $Object.defineProperty(Value.prototype, "kind", {
                    get: $util.oneOfGetter($oneOfFields = ["boolValue", "int64Value", "uint64Value", "doubleValue", "stringValue", "bytesValue"]),
                    set: $oneOfSetter($oneOfFields)
                });

                /**
                 * Encodes the specified Value message. Does not implicitly {@link anolis.deviceprovider.v1.Value.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.Value
                 * @static
                 * @param {anolis.deviceprovider.v1.Value.$Properties} message Value message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                Value.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.type != null && $Object.hasOwnProperty.call(message, "type") && message.type !== 0)
                        writer.uint32(/* id 1, wireType 0 =*/8).int32(message.type);
                    if (message.boolValue != null && $Object.hasOwnProperty.call(message, "boolValue"))
                        writer.uint32(/* id 2, wireType 0 =*/16).bool(message.boolValue);
                    if (message.int64Value != null && $Object.hasOwnProperty.call(message, "int64Value"))
                        writer.uint32(/* id 3, wireType 0 =*/24).int64(message.int64Value);
                    if (message.uint64Value != null && $Object.hasOwnProperty.call(message, "uint64Value"))
                        writer.uint32(/* id 4, wireType 0 =*/32).uint64(message.uint64Value);
                    if (message.doubleValue != null && $Object.hasOwnProperty.call(message, "doubleValue"))
                        writer.uint32(/* id 5, wireType 1 =*/41).double(message.doubleValue);
                    if (message.stringValue != null && $Object.hasOwnProperty.call(message, "stringValue"))
                        writer.uint32(/* id 6, wireType 2 =*/50).string(message.stringValue);
                    if (message.bytesValue != null && $Object.hasOwnProperty.call(message, "bytesValue"))
                        writer.uint32(/* id 7, wireType 2 =*/58).bytes(message.bytesValue);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a Value message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.Value
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.Value & anolis.deviceprovider.v1.Value.$Shape} Value
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                Value.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.Value();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.type = value;
                                else
                                    delete message.type;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 0)
                                    break;
                                message.boolValue = reader.bool();
                                message.kind = "boolValue";
                                continue;
                            }
                        case 3: {
                                if (wireType !== 0)
                                    break;
                                message.int64Value = reader.int64();
                                message.kind = "int64Value";
                                continue;
                            }
                        case 4: {
                                if (wireType !== 0)
                                    break;
                                message.uint64Value = reader.uint64();
                                message.kind = "uint64Value";
                                continue;
                            }
                        case 5: {
                                if (wireType !== 1)
                                    break;
                                message.doubleValue = reader.double();
                                message.kind = "doubleValue";
                                continue;
                            }
                        case 6: {
                                if (wireType !== 2)
                                    break;
                                message.stringValue = reader.stringVerify();
                                message.kind = "stringValue";
                                continue;
                            }
                        case 7: {
                                if (wireType !== 2)
                                    break;
                                message.bytesValue = reader.bytes();
                                message.kind = "bytesValue";
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return Value;
            })();

            v1.ReadSignalsRequest = (function() {

                /**
                 * Properties of a ReadSignalsRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.ReadSignalsRequest.$Properties
                 * @property {string} [deviceId] ReadSignalsRequest deviceId
                 * @property {Array.<string>} [signalIds] ReadSignalsRequest signalIds
                 * @property {google.protobuf.Timestamp.$Properties} [minTimestamp] ReadSignalsRequest minTimestamp
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a ReadSignalsRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IReadSignalsRequest
                 * @augments anolis.deviceprovider.v1.ReadSignalsRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.ReadSignalsRequest.$Properties instead.
                 */

                /**
                 * Shape of a ReadSignalsRequest.
                 * @typedef {anolis.deviceprovider.v1.ReadSignalsRequest.$Properties} anolis.deviceprovider.v1.ReadSignalsRequest.$Shape
                 */

                /**
                 * Constructs a new ReadSignalsRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a ReadSignalsRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.ReadSignalsRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const ReadSignalsRequest = function (properties) {
                    this.signalIds = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * ReadSignalsRequest deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.ReadSignalsRequest
                 * @instance
                 */
                ReadSignalsRequest.prototype.deviceId = "";

                /**
                 * ReadSignalsRequest signalIds.
                 * @member {Array.<string>} signalIds
                 * @memberof anolis.deviceprovider.v1.ReadSignalsRequest
                 * @instance
                 */
                ReadSignalsRequest.prototype.signalIds = $util.emptyArray;

                /**
                 * ReadSignalsRequest minTimestamp.
                 * @member {google.protobuf.Timestamp} minTimestamp
                 * @memberof anolis.deviceprovider.v1.ReadSignalsRequest
                 * @instance
                 */
                ReadSignalsRequest.prototype.minTimestamp = null;

                /**
                 * Encodes the specified ReadSignalsRequest message. Does not implicitly {@link anolis.deviceprovider.v1.ReadSignalsRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.ReadSignalsRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.ReadSignalsRequest.$Properties} message ReadSignalsRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                ReadSignalsRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.signalIds != null && message.signalIds.length)
                        for (let i = 0; i < message.signalIds.length; ++i)
                            writer.uint32(/* id 2, wireType 2 =*/18).string(message.signalIds[i]);
                    if (message.minTimestamp != null && $Object.hasOwnProperty.call(message, "minTimestamp"))
                        $root.google.protobuf.Timestamp.encode(message.minTimestamp, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a ReadSignalsRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.ReadSignalsRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ReadSignalsRequest & anolis.deviceprovider.v1.ReadSignalsRequest.$Shape} ReadSignalsRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                ReadSignalsRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.ReadSignalsRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.signalIds && message.signalIds.length))
                                    message.signalIds = [];
                                message.signalIds.push(reader.stringVerify());
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                message.minTimestamp = $root.google.protobuf.Timestamp.decode(reader, reader.size(), $undefined, _depth + 1, message.minTimestamp);
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return ReadSignalsRequest;
            })();

            v1.ReadSignalsResponse = (function() {

                /**
                 * Properties of a ReadSignalsResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.ReadSignalsResponse.$Properties
                 * @property {string} [deviceId] ReadSignalsResponse deviceId
                 * @property {Array.<anolis.deviceprovider.v1.SignalValue.$Properties>} [values] ReadSignalsResponse values
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a ReadSignalsResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IReadSignalsResponse
                 * @augments anolis.deviceprovider.v1.ReadSignalsResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.ReadSignalsResponse.$Properties instead.
                 */

                /**
                 * Shape of a ReadSignalsResponse.
                 * @typedef {{
                 *   deviceId?: string;
                 *   values?: Array.<anolis.deviceprovider.v1.SignalValue.$Shape>;
                 *   $unknowns?: Array.<Uint8Array>;
                 * }} anolis.deviceprovider.v1.ReadSignalsResponse.$Shape
                 */

                /**
                 * Constructs a new ReadSignalsResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a ReadSignalsResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.ReadSignalsResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const ReadSignalsResponse = function (properties) {
                    this.values = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * ReadSignalsResponse deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.ReadSignalsResponse
                 * @instance
                 */
                ReadSignalsResponse.prototype.deviceId = "";

                /**
                 * ReadSignalsResponse values.
                 * @member {Array.<anolis.deviceprovider.v1.SignalValue>} values
                 * @memberof anolis.deviceprovider.v1.ReadSignalsResponse
                 * @instance
                 */
                ReadSignalsResponse.prototype.values = $util.emptyArray;

                /**
                 * Encodes the specified ReadSignalsResponse message. Does not implicitly {@link anolis.deviceprovider.v1.ReadSignalsResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.ReadSignalsResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.ReadSignalsResponse.$Properties} message ReadSignalsResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                ReadSignalsResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.values != null && message.values.length)
                        for (let i = 0; i < message.values.length; ++i)
                            $root.anolis.deviceprovider.v1.SignalValue.encode(message.values[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a ReadSignalsResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.ReadSignalsResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ReadSignalsResponse & anolis.deviceprovider.v1.ReadSignalsResponse.$Shape} ReadSignalsResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                ReadSignalsResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.ReadSignalsResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.values && message.values.length))
                                    message.values = [];
                                message.values.push($root.anolis.deviceprovider.v1.SignalValue.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return ReadSignalsResponse;
            })();

            v1.SignalValue = (function() {

                /**
                 * Properties of a SignalValue.
                 * @typedef {Object} anolis.deviceprovider.v1.SignalValue.$Properties
                 * @property {string} [signalId] SignalValue signalId
                 * @property {anolis.deviceprovider.v1.Value.$Properties} [value] SignalValue value
                 * @property {google.protobuf.Timestamp.$Properties} [timestamp] SignalValue timestamp
                 * @property {anolis.deviceprovider.v1.SignalValue.Quality} [quality] SignalValue quality
                 * @property {Object.<string,string>} [metadata] SignalValue metadata
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a SignalValue.
                 * @memberof anolis.deviceprovider.v1
                 * @interface ISignalValue
                 * @augments anolis.deviceprovider.v1.SignalValue.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.SignalValue.$Properties instead.
                 */

                /**
                 * Shape of a SignalValue.
                 * @typedef {{
                 *   signalId?: string;
                 *   value?: anolis.deviceprovider.v1.Value.$Shape;
                 *   timestamp?: google.protobuf.Timestamp.$Shape;
                 *   quality?: anolis.deviceprovider.v1.SignalValue.Quality;
                 *   metadata?: Object.<string,string>;
                 *   $unknowns?: Array.<Uint8Array>;
                 * }} anolis.deviceprovider.v1.SignalValue.$Shape
                 */

                /**
                 * Constructs a new SignalValue.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a SignalValue.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.SignalValue.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const SignalValue = function (properties) {
                    this.metadata = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * SignalValue signalId.
                 * @member {string} signalId
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @instance
                 */
                SignalValue.prototype.signalId = "";

                /**
                 * SignalValue value.
                 * @member {anolis.deviceprovider.v1.Value} value
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @instance
                 */
                SignalValue.prototype.value = null;

                /**
                 * SignalValue timestamp.
                 * @member {google.protobuf.Timestamp} timestamp
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @instance
                 */
                SignalValue.prototype.timestamp = null;

                /**
                 * SignalValue quality.
                 * @member {anolis.deviceprovider.v1.SignalValue.Quality} quality
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @instance
                 */
                SignalValue.prototype.quality = 0;

                /**
                 * SignalValue metadata.
                 * @member {Object.<string,string>} metadata
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @instance
                 */
                SignalValue.prototype.metadata = $util.emptyObject;

                /**
                 * Encodes the specified SignalValue message. Does not implicitly {@link anolis.deviceprovider.v1.SignalValue.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @static
                 * @param {anolis.deviceprovider.v1.SignalValue.$Properties} message SignalValue message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                SignalValue.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.signalId != null && $Object.hasOwnProperty.call(message, "signalId") && message.signalId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.signalId);
                    if (message.value != null && $Object.hasOwnProperty.call(message, "value"))
                        $root.anolis.deviceprovider.v1.Value.encode(message.value, writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.timestamp != null && $Object.hasOwnProperty.call(message, "timestamp"))
                        $root.google.protobuf.Timestamp.encode(message.timestamp, writer.uint32(/* id 3, wireType 2 =*/26).fork(), _depth + 1).ldelim();
                    if (message.quality != null && $Object.hasOwnProperty.call(message, "quality") && message.quality !== 0)
                        writer.uint32(/* id 4, wireType 0 =*/32).int32(message.quality);
                    if (message.metadata != null && $Object.hasOwnProperty.call(message, "metadata"))
                        for (let keys = $Object.keys(message.metadata), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 5, wireType 2 =*/42).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.metadata[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a SignalValue message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.SignalValue
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.SignalValue & anolis.deviceprovider.v1.SignalValue.$Shape} SignalValue
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                SignalValue.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.SignalValue();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.signalId = value;
                                else
                                    delete message.signalId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                message.value = $root.anolis.deviceprovider.v1.Value.decode(reader, reader.size(), $undefined, _depth + 1, message.value);
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                message.timestamp = $root.google.protobuf.Timestamp.decode(reader, reader.size(), $undefined, _depth + 1, message.timestamp);
                                continue;
                            }
                        case 4: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.quality = value;
                                else
                                    delete message.quality;
                                continue;
                            }
                        case 5: {
                                if (wireType !== 2)
                                    break;
                                if (message.metadata === $util.emptyObject)
                                    message.metadata = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.metadata, key);
                                message.metadata[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                /**
                 * Quality enum.
                 * @name anolis.deviceprovider.v1.SignalValue.Quality
                 * @enum {number}
                 * @property {number} QUALITY_UNSPECIFIED=0 QUALITY_UNSPECIFIED value
                 * @property {number} QUALITY_OK=1 QUALITY_OK value
                 * @property {number} QUALITY_STALE=2 QUALITY_STALE value
                 * @property {number} QUALITY_FAULT=3 QUALITY_FAULT value
                 * @property {number} QUALITY_UNKNOWN=4 QUALITY_UNKNOWN value
                 */
                SignalValue.Quality = (function() {
                    const valuesById = $Object.create(null), values = $Object.create(valuesById);
                    values[valuesById[0] = "QUALITY_UNSPECIFIED"] = 0;
                    values[valuesById[1] = "QUALITY_OK"] = 1;
                    values[valuesById[2] = "QUALITY_STALE"] = 2;
                    values[valuesById[3] = "QUALITY_FAULT"] = 3;
                    values[valuesById[4] = "QUALITY_UNKNOWN"] = 4;
                    return values;
                })();

                return SignalValue;
            })();

            v1.CallRequest = (function() {

                /**
                 * Properties of a CallRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.CallRequest.$Properties
                 * @property {string} [deviceId] CallRequest deviceId
                 * @property {number} [functionId] CallRequest functionId
                 * @property {string} [functionName] CallRequest functionName
                 * @property {Object.<string,anolis.deviceprovider.v1.Value.$Properties>} [args] CallRequest args
                 * @property {string} [idempotencyKey] CallRequest idempotencyKey
                 * @property {google.protobuf.Timestamp.$Properties} [deadline] CallRequest deadline
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a CallRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface ICallRequest
                 * @augments anolis.deviceprovider.v1.CallRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.CallRequest.$Properties instead.
                 */

                /**
                 * Shape of a CallRequest.
                 * @typedef {{
                 *   deviceId?: string;
                 *   functionId?: number;
                 *   functionName?: string;
                 *   args?: Object.<string,anolis.deviceprovider.v1.Value.$Shape>;
                 *   idempotencyKey?: string;
                 *   deadline?: google.protobuf.Timestamp.$Shape;
                 *   $unknowns?: Array.<Uint8Array>;
                 * }} anolis.deviceprovider.v1.CallRequest.$Shape
                 */

                /**
                 * Constructs a new CallRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a CallRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.CallRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const CallRequest = function (properties) {
                    this.args = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * CallRequest deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @instance
                 */
                CallRequest.prototype.deviceId = "";

                /**
                 * CallRequest functionId.
                 * @member {number} functionId
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @instance
                 */
                CallRequest.prototype.functionId = 0;

                /**
                 * CallRequest functionName.
                 * @member {string} functionName
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @instance
                 */
                CallRequest.prototype.functionName = "";

                /**
                 * CallRequest args.
                 * @member {Object.<string,anolis.deviceprovider.v1.Value>} args
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @instance
                 */
                CallRequest.prototype.args = $util.emptyObject;

                /**
                 * CallRequest idempotencyKey.
                 * @member {string} idempotencyKey
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @instance
                 */
                CallRequest.prototype.idempotencyKey = "";

                /**
                 * CallRequest deadline.
                 * @member {google.protobuf.Timestamp} deadline
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @instance
                 */
                CallRequest.prototype.deadline = null;

                /**
                 * Encodes the specified CallRequest message. Does not implicitly {@link anolis.deviceprovider.v1.CallRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.CallRequest.$Properties} message CallRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                CallRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.functionId != null && $Object.hasOwnProperty.call(message, "functionId") && message.functionId !== 0)
                        writer.uint32(/* id 2, wireType 0 =*/16).uint32(message.functionId);
                    if (message.functionName != null && $Object.hasOwnProperty.call(message, "functionName") && message.functionName !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.functionName);
                    if (message.args != null && $Object.hasOwnProperty.call(message, "args"))
                        for (let keys = $Object.keys(message.args), i = 0; i < keys.length; ++i) {
                            writer.uint32(/* id 4, wireType 2 =*/34).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]);
                            $root.anolis.deviceprovider.v1.Value.encode(message.args[keys[i]], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim().ldelim();
                        }
                    if (message.idempotencyKey != null && $Object.hasOwnProperty.call(message, "idempotencyKey") && message.idempotencyKey !== "")
                        writer.uint32(/* id 5, wireType 2 =*/42).string(message.idempotencyKey);
                    if (message.deadline != null && $Object.hasOwnProperty.call(message, "deadline"))
                        $root.google.protobuf.Timestamp.encode(message.deadline, writer.uint32(/* id 6, wireType 2 =*/50).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a CallRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.CallRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.CallRequest & anolis.deviceprovider.v1.CallRequest.$Shape} CallRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                CallRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.CallRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.uint32())
                                    message.functionId = value;
                                else
                                    delete message.functionId;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.functionName = value;
                                else
                                    delete message.functionName;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                if (message.args === $util.emptyObject)
                                    message.args = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = null;
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = $root.anolis.deviceprovider.v1.Value.decode(reader, reader.size(), $undefined, _depth + 1, value);
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.args, key);
                                message.args[key] = value || new $root.anolis.deviceprovider.v1.Value();
                                continue;
                            }
                        case 5: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.idempotencyKey = value;
                                else
                                    delete message.idempotencyKey;
                                continue;
                            }
                        case 6: {
                                if (wireType !== 2)
                                    break;
                                message.deadline = $root.google.protobuf.Timestamp.decode(reader, reader.size(), $undefined, _depth + 1, message.deadline);
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return CallRequest;
            })();

            v1.CallResponse = (function() {

                /**
                 * Properties of a CallResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.CallResponse.$Properties
                 * @property {string} [deviceId] CallResponse deviceId
                 * @property {Object.<string,anolis.deviceprovider.v1.Value.$Properties>} [results] CallResponse results
                 * @property {string} [operationId] CallResponse operationId
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a CallResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface ICallResponse
                 * @augments anolis.deviceprovider.v1.CallResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.CallResponse.$Properties instead.
                 */

                /**
                 * Shape of a CallResponse.
                 * @typedef {{
                 *   deviceId?: string;
                 *   results?: Object.<string,anolis.deviceprovider.v1.Value.$Shape>;
                 *   operationId?: string;
                 *   $unknowns?: Array.<Uint8Array>;
                 * }} anolis.deviceprovider.v1.CallResponse.$Shape
                 */

                /**
                 * Constructs a new CallResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a CallResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.CallResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const CallResponse = function (properties) {
                    this.results = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * CallResponse deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.CallResponse
                 * @instance
                 */
                CallResponse.prototype.deviceId = "";

                /**
                 * CallResponse results.
                 * @member {Object.<string,anolis.deviceprovider.v1.Value>} results
                 * @memberof anolis.deviceprovider.v1.CallResponse
                 * @instance
                 */
                CallResponse.prototype.results = $util.emptyObject;

                /**
                 * CallResponse operationId.
                 * @member {string} operationId
                 * @memberof anolis.deviceprovider.v1.CallResponse
                 * @instance
                 */
                CallResponse.prototype.operationId = "";

                /**
                 * Encodes the specified CallResponse message. Does not implicitly {@link anolis.deviceprovider.v1.CallResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.CallResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.CallResponse.$Properties} message CallResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                CallResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.results != null && $Object.hasOwnProperty.call(message, "results"))
                        for (let keys = $Object.keys(message.results), i = 0; i < keys.length; ++i) {
                            writer.uint32(/* id 2, wireType 2 =*/18).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]);
                            $root.anolis.deviceprovider.v1.Value.encode(message.results[keys[i]], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim().ldelim();
                        }
                    if (message.operationId != null && $Object.hasOwnProperty.call(message, "operationId") && message.operationId !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.operationId);
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a CallResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.CallResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.CallResponse & anolis.deviceprovider.v1.CallResponse.$Shape} CallResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                CallResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.CallResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (message.results === $util.emptyObject)
                                    message.results = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = null;
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = $root.anolis.deviceprovider.v1.Value.decode(reader, reader.size(), $undefined, _depth + 1, value);
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.results, key);
                                message.results[key] = value || new $root.anolis.deviceprovider.v1.Value();
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.operationId = value;
                                else
                                    delete message.operationId;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return CallResponse;
            })();

            v1.GetHealthRequest = (function() {

                /**
                 * Properties of a GetHealthRequest.
                 * @typedef {Object} anolis.deviceprovider.v1.GetHealthRequest.$Properties
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a GetHealthRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IGetHealthRequest
                 * @augments anolis.deviceprovider.v1.GetHealthRequest.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.GetHealthRequest.$Properties instead.
                 */

                /**
                 * Shape of a GetHealthRequest.
                 * @typedef {anolis.deviceprovider.v1.GetHealthRequest.$Properties} anolis.deviceprovider.v1.GetHealthRequest.$Shape
                 */

                /**
                 * Constructs a new GetHealthRequest.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a GetHealthRequest.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.GetHealthRequest.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const GetHealthRequest = function (properties) {
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * Encodes the specified GetHealthRequest message. Does not implicitly {@link anolis.deviceprovider.v1.GetHealthRequest.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.GetHealthRequest
                 * @static
                 * @param {anolis.deviceprovider.v1.GetHealthRequest.$Properties} message GetHealthRequest message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                GetHealthRequest.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a GetHealthRequest message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.GetHealthRequest
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.GetHealthRequest & anolis.deviceprovider.v1.GetHealthRequest.$Shape} GetHealthRequest
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                GetHealthRequest.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.GetHealthRequest();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        reader.skipType(tag & 7, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return GetHealthRequest;
            })();

            v1.GetHealthResponse = (function() {

                /**
                 * Properties of a GetHealthResponse.
                 * @typedef {Object} anolis.deviceprovider.v1.GetHealthResponse.$Properties
                 * @property {anolis.deviceprovider.v1.ProviderHealth.$Properties} [provider] GetHealthResponse provider
                 * @property {Array.<anolis.deviceprovider.v1.DeviceHealth.$Properties>} [devices] GetHealthResponse devices
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a GetHealthResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IGetHealthResponse
                 * @augments anolis.deviceprovider.v1.GetHealthResponse.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.GetHealthResponse.$Properties instead.
                 */

                /**
                 * Shape of a GetHealthResponse.
                 * @typedef {anolis.deviceprovider.v1.GetHealthResponse.$Properties} anolis.deviceprovider.v1.GetHealthResponse.$Shape
                 */

                /**
                 * Constructs a new GetHealthResponse.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a GetHealthResponse.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.GetHealthResponse.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const GetHealthResponse = function (properties) {
                    this.devices = [];
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * GetHealthResponse provider.
                 * @member {anolis.deviceprovider.v1.ProviderHealth} provider
                 * @memberof anolis.deviceprovider.v1.GetHealthResponse
                 * @instance
                 */
                GetHealthResponse.prototype.provider = null;

                /**
                 * GetHealthResponse devices.
                 * @member {Array.<anolis.deviceprovider.v1.DeviceHealth>} devices
                 * @memberof anolis.deviceprovider.v1.GetHealthResponse
                 * @instance
                 */
                GetHealthResponse.prototype.devices = $util.emptyArray;

                /**
                 * Encodes the specified GetHealthResponse message. Does not implicitly {@link anolis.deviceprovider.v1.GetHealthResponse.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.GetHealthResponse
                 * @static
                 * @param {anolis.deviceprovider.v1.GetHealthResponse.$Properties} message GetHealthResponse message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                GetHealthResponse.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.provider != null && $Object.hasOwnProperty.call(message, "provider"))
                        $root.anolis.deviceprovider.v1.ProviderHealth.encode(message.provider, writer.uint32(/* id 1, wireType 2 =*/10).fork(), _depth + 1).ldelim();
                    if (message.devices != null && message.devices.length)
                        for (let i = 0; i < message.devices.length; ++i)
                            $root.anolis.deviceprovider.v1.DeviceHealth.encode(message.devices[i], writer.uint32(/* id 2, wireType 2 =*/18).fork(), _depth + 1).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a GetHealthResponse message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.GetHealthResponse
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.GetHealthResponse & anolis.deviceprovider.v1.GetHealthResponse.$Shape} GetHealthResponse
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                GetHealthResponse.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.GetHealthResponse();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                message.provider = $root.anolis.deviceprovider.v1.ProviderHealth.decode(reader, reader.size(), $undefined, _depth + 1, message.provider);
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if (!(message.devices && message.devices.length))
                                    message.devices = [];
                                message.devices.push($root.anolis.deviceprovider.v1.DeviceHealth.decode(reader, reader.size(), $undefined, _depth + 1));
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                return GetHealthResponse;
            })();

            v1.ProviderHealth = (function() {

                /**
                 * Properties of a ProviderHealth.
                 * @typedef {Object} anolis.deviceprovider.v1.ProviderHealth.$Properties
                 * @property {anolis.deviceprovider.v1.ProviderHealth.State} [state] ProviderHealth state
                 * @property {string} [message] ProviderHealth message
                 * @property {Object.<string,string>} [metrics] ProviderHealth metrics
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a ProviderHealth.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IProviderHealth
                 * @augments anolis.deviceprovider.v1.ProviderHealth.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.ProviderHealth.$Properties instead.
                 */

                /**
                 * Shape of a ProviderHealth.
                 * @typedef {anolis.deviceprovider.v1.ProviderHealth.$Properties} anolis.deviceprovider.v1.ProviderHealth.$Shape
                 */

                /**
                 * Constructs a new ProviderHealth.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a ProviderHealth.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.ProviderHealth.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const ProviderHealth = function (properties) {
                    this.metrics = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * ProviderHealth state.
                 * @member {anolis.deviceprovider.v1.ProviderHealth.State} state
                 * @memberof anolis.deviceprovider.v1.ProviderHealth
                 * @instance
                 */
                ProviderHealth.prototype.state = 0;

                /**
                 * ProviderHealth message.
                 * @member {string} message
                 * @memberof anolis.deviceprovider.v1.ProviderHealth
                 * @instance
                 */
                ProviderHealth.prototype.message = "";

                /**
                 * ProviderHealth metrics.
                 * @member {Object.<string,string>} metrics
                 * @memberof anolis.deviceprovider.v1.ProviderHealth
                 * @instance
                 */
                ProviderHealth.prototype.metrics = $util.emptyObject;

                /**
                 * Encodes the specified ProviderHealth message. Does not implicitly {@link anolis.deviceprovider.v1.ProviderHealth.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.ProviderHealth
                 * @static
                 * @param {anolis.deviceprovider.v1.ProviderHealth.$Properties} message ProviderHealth message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                ProviderHealth.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.state != null && $Object.hasOwnProperty.call(message, "state") && message.state !== 0)
                        writer.uint32(/* id 1, wireType 0 =*/8).int32(message.state);
                    if (message.message != null && $Object.hasOwnProperty.call(message, "message") && message.message !== "")
                        writer.uint32(/* id 2, wireType 2 =*/18).string(message.message);
                    if (message.metrics != null && $Object.hasOwnProperty.call(message, "metrics"))
                        for (let keys = $Object.keys(message.metrics), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 3, wireType 2 =*/26).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.metrics[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a ProviderHealth message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.ProviderHealth
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.ProviderHealth & anolis.deviceprovider.v1.ProviderHealth.$Shape} ProviderHealth
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                ProviderHealth.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.ProviderHealth();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.state = value;
                                else
                                    delete message.state;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.message = value;
                                else
                                    delete message.message;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if (message.metrics === $util.emptyObject)
                                    message.metrics = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.metrics, key);
                                message.metrics[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                /**
                 * State enum.
                 * @name anolis.deviceprovider.v1.ProviderHealth.State
                 * @enum {number}
                 * @property {number} STATE_UNSPECIFIED=0 STATE_UNSPECIFIED value
                 * @property {number} STATE_OK=1 STATE_OK value
                 * @property {number} STATE_DEGRADED=2 STATE_DEGRADED value
                 * @property {number} STATE_FAULT=3 STATE_FAULT value
                 */
                ProviderHealth.State = (function() {
                    const valuesById = $Object.create(null), values = $Object.create(valuesById);
                    values[valuesById[0] = "STATE_UNSPECIFIED"] = 0;
                    values[valuesById[1] = "STATE_OK"] = 1;
                    values[valuesById[2] = "STATE_DEGRADED"] = 2;
                    values[valuesById[3] = "STATE_FAULT"] = 3;
                    return values;
                })();

                return ProviderHealth;
            })();

            v1.DeviceHealth = (function() {

                /**
                 * Properties of a DeviceHealth.
                 * @typedef {Object} anolis.deviceprovider.v1.DeviceHealth.$Properties
                 * @property {string} [deviceId] DeviceHealth deviceId
                 * @property {anolis.deviceprovider.v1.DeviceHealth.State} [state] DeviceHealth state
                 * @property {string} [message] DeviceHealth message
                 * @property {google.protobuf.Timestamp.$Properties} [lastSeen] DeviceHealth lastSeen
                 * @property {Object.<string,string>} [metrics] DeviceHealth metrics
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */

                /**
                 * Properties of a DeviceHealth.
                 * @memberof anolis.deviceprovider.v1
                 * @interface IDeviceHealth
                 * @augments anolis.deviceprovider.v1.DeviceHealth.$Properties
                 * @deprecated Use anolis.deviceprovider.v1.DeviceHealth.$Properties instead.
                 */

                /**
                 * Shape of a DeviceHealth.
                 * @typedef {anolis.deviceprovider.v1.DeviceHealth.$Properties} anolis.deviceprovider.v1.DeviceHealth.$Shape
                 */

                /**
                 * Constructs a new DeviceHealth.
                 * @memberof anolis.deviceprovider.v1
                 * @classdesc Represents a DeviceHealth.
                 * @constructor
                 * @param {anolis.deviceprovider.v1.DeviceHealth.$Properties=} [properties] Properties to set
                 * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
                 */
                const DeviceHealth = function (properties) {
                    this.metrics = {};
                    if (properties)
                        for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                            if (properties[keys[i]] != null && keys[i] !== "__proto__")
                                this[keys[i]] = properties[keys[i]];
                };

                /**
                 * DeviceHealth deviceId.
                 * @member {string} deviceId
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @instance
                 */
                DeviceHealth.prototype.deviceId = "";

                /**
                 * DeviceHealth state.
                 * @member {anolis.deviceprovider.v1.DeviceHealth.State} state
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @instance
                 */
                DeviceHealth.prototype.state = 0;

                /**
                 * DeviceHealth message.
                 * @member {string} message
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @instance
                 */
                DeviceHealth.prototype.message = "";

                /**
                 * DeviceHealth lastSeen.
                 * @member {google.protobuf.Timestamp} lastSeen
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @instance
                 */
                DeviceHealth.prototype.lastSeen = null;

                /**
                 * DeviceHealth metrics.
                 * @member {Object.<string,string>} metrics
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @instance
                 */
                DeviceHealth.prototype.metrics = $util.emptyObject;

                /**
                 * Encodes the specified DeviceHealth message. Does not implicitly {@link anolis.deviceprovider.v1.DeviceHealth.verify|verify} messages.
                 * @function encode
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @static
                 * @param {anolis.deviceprovider.v1.DeviceHealth.$Properties} message DeviceHealth message or plain object to encode
                 * @param {$protobuf.Writer} [writer] Writer to encode to
                 * @returns {$protobuf.Writer} Writer
                 */
                DeviceHealth.encode = function (message, writer, _depth) {
                    if (!writer)
                        writer = $Writer.create();
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $util.recursionLimit)
                        throw $Error("max depth exceeded");
                    if (message.deviceId != null && $Object.hasOwnProperty.call(message, "deviceId") && message.deviceId !== "")
                        writer.uint32(/* id 1, wireType 2 =*/10).string(message.deviceId);
                    if (message.state != null && $Object.hasOwnProperty.call(message, "state") && message.state !== 0)
                        writer.uint32(/* id 2, wireType 0 =*/16).int32(message.state);
                    if (message.message != null && $Object.hasOwnProperty.call(message, "message") && message.message !== "")
                        writer.uint32(/* id 3, wireType 2 =*/26).string(message.message);
                    if (message.lastSeen != null && $Object.hasOwnProperty.call(message, "lastSeen"))
                        $root.google.protobuf.Timestamp.encode(message.lastSeen, writer.uint32(/* id 4, wireType 2 =*/34).fork(), _depth + 1).ldelim();
                    if (message.metrics != null && $Object.hasOwnProperty.call(message, "metrics"))
                        for (let keys = $Object.keys(message.metrics), i = 0; i < keys.length; ++i)
                            writer.uint32(/* id 5, wireType 2 =*/42).fork().uint32(/* id 1, wireType 2 =*/10).string(keys[i]).uint32(/* id 2, wireType 2 =*/18).string(message.metrics[keys[i]]).ldelim();
                    if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                        for (let i = 0; i < message.$unknowns.length; ++i)
                            writer.raw(message.$unknowns[i]);
                    return writer;
                };

                /**
                 * Decodes a DeviceHealth message from the specified reader or buffer.
                 * @function decode
                 * @memberof anolis.deviceprovider.v1.DeviceHealth
                 * @static
                 * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
                 * @param {number} [length] Message length if known beforehand
                 * @returns {anolis.deviceprovider.v1.DeviceHealth & anolis.deviceprovider.v1.DeviceHealth.$Shape} DeviceHealth
                 * @throws {Error} If the payload is not a reader or valid buffer
                 * @throws {$protobuf.util.ProtocolError} If required fields are missing
                 */
                DeviceHealth.decode = function (reader, length, _end, _depth, _target) {
                    if (!(reader instanceof $Reader))
                        reader = $Reader.create(reader);
                    if (_depth === $undefined)
                        _depth = 0;
                    if (_depth > $Reader.recursionLimit)
                        throw $Error("max depth exceeded");
                    let end, message, key, value;
                    if (length === $undefined)
                        end = reader.len;
                    else {
                        end = reader.pos + length;
                        if (end > reader.len)
                            throw $RangeError("index out of range");
                        length = reader.len;
                        reader.len = end;
                    }
                    message = _target || new $root.anolis.deviceprovider.v1.DeviceHealth();
                    while (reader.pos < end) {
                        let start = reader.pos;
                        let tag = reader.tag();
                        if (tag === _end) {
                            _end = $undefined;
                            break;
                        }
                        let wireType = tag & 7;
                        switch (tag >>>= 3) {
                        case 1: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.deviceId = value;
                                else
                                    delete message.deviceId;
                                continue;
                            }
                        case 2: {
                                if (wireType !== 0)
                                    break;
                                if (value = reader.int32())
                                    message.state = value;
                                else
                                    delete message.state;
                                continue;
                            }
                        case 3: {
                                if (wireType !== 2)
                                    break;
                                if ((value = reader.stringVerify()).length)
                                    message.message = value;
                                else
                                    delete message.message;
                                continue;
                            }
                        case 4: {
                                if (wireType !== 2)
                                    break;
                                message.lastSeen = $root.google.protobuf.Timestamp.decode(reader, reader.size(), $undefined, _depth + 1, message.lastSeen);
                                continue;
                            }
                        case 5: {
                                if (wireType !== 2)
                                    break;
                                if (message.metrics === $util.emptyObject)
                                    message.metrics = {};
                                let end2 = reader.size() + reader.pos;
                                if (end2 > reader.len)
                                    throw $RangeError("index out of range");
                                reader.len = end2;
                                key = "";
                                value = "";
                                while (reader.pos < end2) {
                                    let tag2 = reader.tag();
                                    wireType = tag2 & 7;
                                    switch (tag2 >>>= 3) {
                                    case 1:
                                        if (wireType !== 2)
                                            break;
                                        key = reader.stringVerify();
                                        continue;
                                    case 2:
                                        if (wireType !== 2)
                                            break;
                                        value = reader.stringVerify();
                                        continue;
                                    }
                                    reader.skipType(wireType, _depth, tag2);
                                }
                                if (reader.pos !== end2)
                                    throw $RangeError("index out of range");
                                reader.len = end;
                                if (key === "__proto__")
                                    $util.makeProp(message.metrics, key);
                                message.metrics[key] = value;
                                continue;
                            }
                        }
                        reader.skipType(wireType, _depth, tag);
                        if (!reader.discardUnknown) {
                            $util.makeProp(message, "$unknowns", false);
                            (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                        }
                    }
                    if (length !== $undefined) {
                        if (reader.pos !== end)
                            throw $RangeError("index out of range");
                        reader.len = length;
                    }
                    if (_end !== $undefined)
                        throw $Error("missing end group");
                    return message;
                };

                /**
                 * State enum.
                 * @name anolis.deviceprovider.v1.DeviceHealth.State
                 * @enum {number}
                 * @property {number} STATE_UNSPECIFIED=0 STATE_UNSPECIFIED value
                 * @property {number} STATE_OK=1 STATE_OK value
                 * @property {number} STATE_STALE=2 STATE_STALE value
                 * @property {number} STATE_UNREACHABLE=3 STATE_UNREACHABLE value
                 * @property {number} STATE_FAULT=4 STATE_FAULT value
                 */
                DeviceHealth.State = (function() {
                    const valuesById = $Object.create(null), values = $Object.create(valuesById);
                    values[valuesById[0] = "STATE_UNSPECIFIED"] = 0;
                    values[valuesById[1] = "STATE_OK"] = 1;
                    values[valuesById[2] = "STATE_STALE"] = 2;
                    values[valuesById[3] = "STATE_UNREACHABLE"] = 3;
                    values[valuesById[4] = "STATE_FAULT"] = 4;
                    return values;
                })();

                return DeviceHealth;
            })();

            return v1;
        })();

        return deviceprovider;
    })();

    return anolis;
})();

export const google = $root.google = (() => {

    /**
     * Namespace google.
     * @exports google
     * @namespace
     */
    const google = {};

    google.protobuf = (function() {

        /**
         * Namespace protobuf.
         * @memberof google
         * @namespace
         */
        const protobuf = {};

        protobuf.Timestamp = (function() {

            /**
             * Properties of a Timestamp.
             * @typedef {Object} google.protobuf.Timestamp.$Properties
             * @property {number|Long} [seconds] Timestamp seconds
             * @property {number} [nanos] Timestamp nanos
             * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
             */

            /**
             * Properties of a Timestamp.
             * @memberof google.protobuf
             * @interface ITimestamp
             * @augments google.protobuf.Timestamp.$Properties
             * @deprecated Use google.protobuf.Timestamp.$Properties instead.
             */

            /**
             * Shape of a Timestamp.
             * @typedef {google.protobuf.Timestamp.$Properties} google.protobuf.Timestamp.$Shape
             */

            /**
             * Constructs a new Timestamp.
             * @memberof google.protobuf
             * @classdesc Represents a Timestamp.
             * @constructor
             * @param {google.protobuf.Timestamp.$Properties=} [properties] Properties to set
             * @property {Array.<Uint8Array>} [$unknowns] Unknown fields preserved while decoding when enabled
             */
            const Timestamp = function (properties) {
                if (properties)
                    for (let keys = $Object.keys(properties), i = 0; i < keys.length; ++i)
                        if (properties[keys[i]] != null && keys[i] !== "__proto__")
                            this[keys[i]] = properties[keys[i]];
            };

            /**
             * Timestamp seconds.
             * @member {number|Long} seconds
             * @memberof google.protobuf.Timestamp
             * @instance
             */
            Timestamp.prototype.seconds = $util.Long ? $util.Long.fromBits(0,0,false) : 0;

            /**
             * Timestamp nanos.
             * @member {number} nanos
             * @memberof google.protobuf.Timestamp
             * @instance
             */
            Timestamp.prototype.nanos = 0;

            /**
             * Encodes the specified Timestamp message. Does not implicitly {@link google.protobuf.Timestamp.verify|verify} messages.
             * @function encode
             * @memberof google.protobuf.Timestamp
             * @static
             * @param {google.protobuf.Timestamp.$Properties} message Timestamp message or plain object to encode
             * @param {$protobuf.Writer} [writer] Writer to encode to
             * @returns {$protobuf.Writer} Writer
             */
            Timestamp.encode = function (message, writer, _depth) {
                if (!writer)
                    writer = $Writer.create();
                if (_depth === $undefined)
                    _depth = 0;
                if (_depth > $util.recursionLimit)
                    throw $Error("max depth exceeded");
                if (message.seconds != null && $Object.hasOwnProperty.call(message, "seconds") && (typeof message.seconds === "object" ? message.seconds.low || message.seconds.high : message.seconds !== 0))
                    writer.uint32(/* id 1, wireType 0 =*/8).int64(message.seconds);
                if (message.nanos != null && $Object.hasOwnProperty.call(message, "nanos") && message.nanos !== 0)
                    writer.uint32(/* id 2, wireType 0 =*/16).int32(message.nanos);
                if (message.$unknowns != null && $Object.hasOwnProperty.call(message, "$unknowns"))
                    for (let i = 0; i < message.$unknowns.length; ++i)
                        writer.raw(message.$unknowns[i]);
                return writer;
            };

            /**
             * Decodes a Timestamp message from the specified reader or buffer.
             * @function decode
             * @memberof google.protobuf.Timestamp
             * @static
             * @param {$protobuf.Reader|Uint8Array} reader Reader or buffer to decode from
             * @param {number} [length] Message length if known beforehand
             * @returns {google.protobuf.Timestamp & google.protobuf.Timestamp.$Shape} Timestamp
             * @throws {Error} If the payload is not a reader or valid buffer
             * @throws {$protobuf.util.ProtocolError} If required fields are missing
             */
            Timestamp.decode = function (reader, length, _end, _depth, _target) {
                if (!(reader instanceof $Reader))
                    reader = $Reader.create(reader);
                if (_depth === $undefined)
                    _depth = 0;
                if (_depth > $Reader.recursionLimit)
                    throw $Error("max depth exceeded");
                let end, message, value;
                if (length === $undefined)
                    end = reader.len;
                else {
                    end = reader.pos + length;
                    if (end > reader.len)
                        throw $RangeError("index out of range");
                    length = reader.len;
                    reader.len = end;
                }
                message = _target || new $root.google.protobuf.Timestamp();
                while (reader.pos < end) {
                    let start = reader.pos;
                    let tag = reader.tag();
                    if (tag === _end) {
                        _end = $undefined;
                        break;
                    }
                    let wireType = tag & 7;
                    switch (tag >>>= 3) {
                    case 1: {
                            if (wireType !== 0)
                                break;
                            if (typeof (value = reader.int64()) === "object" ? value.low || value.high : value !== 0)
                                message.seconds = value;
                            else
                                delete message.seconds;
                            continue;
                        }
                    case 2: {
                            if (wireType !== 0)
                                break;
                            if (value = reader.int32())
                                message.nanos = value;
                            else
                                delete message.nanos;
                            continue;
                        }
                    }
                    reader.skipType(wireType, _depth, tag);
                    if (!reader.discardUnknown) {
                        $util.makeProp(message, "$unknowns", false);
                        (message.$unknowns || (message.$unknowns = [])).push(reader.raw(start, reader.pos));
                    }
                }
                if (length !== $undefined) {
                    if (reader.pos !== end)
                        throw $RangeError("index out of range");
                    reader.len = length;
                }
                if (_end !== $undefined)
                    throw $Error("missing end group");
                return message;
            };

            return Timestamp;
        })();

        return protobuf;
    })();

    return google;
})();

export {
  $root as default
};

function $oneOfSetter(names) {
    return names.length === 1 ? function () {} : function (name) {
        if (this.$member !== undefined && this.$member !== name)
            delete this[this.$member];
        this.$member = name;
    };
}
