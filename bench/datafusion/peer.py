"""DataFusion as a peer. Reads one request as JSON from stdin, and writes an answer for each of its items."""
import json
import statistics
import sys
import time

from datafusion import SessionContext
from datafusion.substrait import Consumer, Plan, Serde

WARM_UP_ROUNDS = 3
ROUNDS = 15


def produce(context, sql):
    return Serde.serialize_to_plan(sql, context).to_json()


def run(context, plan):
    logical = Consumer.from_substrait_plan(context, Plan.from_json(plan))
    batches = context.create_dataframe_from_logical_plan(logical).collect()
    return [row for batch in batches for row in zip(*(column.to_pylist() for column in batch.columns))]


def time_planning(context, sql):
    def milliseconds():
        start = time.perf_counter()
        context.sql(sql).execution_plan()
        return (time.perf_counter() - start) * 1000

    return statistics.median([milliseconds() for _ in range(WARM_UP_ROUNDS + ROUNDS)][WARM_UP_ROUNDS:])


def answer(task, context, item):
    try:
        return {"value": task(context, item)}
    except Exception as error:
        return {"error": str(error)}


request = json.load(sys.stdin)
session = SessionContext()
for name, path in request["tables"].items():
    session.register_parquet('"' + name.replace('"', '""') + '"', path)
chosen = {"produce": produce, "run": run, "time": time_planning}[request["task"]]
json.dump([answer(chosen, session, item) for item in request["items"]], sys.stdout, default=str)
