// Fugacities and a job, from nothing but the .proto files.
//
//   npm install && node client.js ../../proto 127.0.0.1:50051

import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const [protoFolder, address] = process.argv.slice(2);
const files = ["thermo", "jobs", "cape_open"].map((name) => `tieline_proto/v1/${name}.proto`);
const contract = loader.loadSync(files, { includeDirs: [protoFolder], enums: String });
const { v1 } = grpc.loadPackageDefinition(contract).tieline_proto;

const connect = (Service) => new Service(address, grpc.credentials.createInsecure());
const call = (client, method, request) => promisify(client[method]).call(client, request);
const [thermo, jobs, routine] = [v1.ThermoService, v1.JobService, v1.PropertyRoutineService].map(connect);

// A column is little-endian doubles.
const doubles = ({ data }) =>
  Array.from({ length: data.length / 8 }, (_, i) => data.readDoubleLE(8 * i));

const mixture = { model: "pc-saft", components: ["methane", "propane"] };
const state = { t: 200, p: 3e6 };

const { answer } = await call(thermo, "Properties", {
  mixture, ...state, x: [0.3, 0.7], phase: "liquid", names: ["fugacity"],
});
const { lnPhi } = await call(routine, "CalcAndGetLnPhi", {
  package: { mixture }, ...state, moleNumbers: [3, 7], phaseLabel: "Liquid", flags: 1,
});

const submitted = await call(jobs, "SubmitJobs", {
  jobs: [{ kind: "pxy", mixture, arguments: { fields: { T: { numberValue: 250 } } } }],
});
const { id } = submitted.jobs[0];
for await (const { job } of jobs.WatchJobs({ ids: [id] })) console.error(job.state);
const { result } = await call(jobs, "GetJobResult", { id });
const p = doubles(result.curves[0].columns.find(({ name }) => name === "p"));

console.log(JSON.stringify({ fugacity: answer.quantities.fugacity.values, lnPhi, job: id, p }));
for (const client of [thermo, jobs, routine]) client.close();
