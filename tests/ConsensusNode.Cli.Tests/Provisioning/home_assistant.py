"""Plays MQTT messages to discovered entities, by the rules of Home Assistant's MQTT sensor and binary sensor, with real Jinja.

Reads {"entities": [...], "steps": [{"seconds": ..., "messages": [[topic, payload], ...]}, ...]}, and prints each entity's
state after each step, by its unique id. A template that fails, or uses something undefined, ends it with an error.
"""
import json
import sys
from datetime import datetime, timedelta
from types import SimpleNamespace

from jinja2 import StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment

JINJA = ImmutableSandboxedEnvironment(undefined=StrictUndefined)


def matches(pattern: str, topic: str) -> bool:
    wanted, given = pattern.split("/"), topic.split("/")
    return len(wanted) == len(given) and all(level in ("+", part) for level, part in zip(wanted, given))


class Entity:
    def __init__(self, config: dict, now: datetime) -> None:
        self.config = config
        self.value = "unknown"
        self.this = SimpleNamespace(attributes={}, last_changed=now)
        self.heard: datetime | None = None
        self.template = JINJA.from_string(config["value_template"])
        sources = config.get("availability", [])
        if "availability_topic" in config:
            sources = [{"topic": config["availability_topic"], "value_template": config["availability_template"]}]
        self.sources = {source["topic"]: JINJA.from_string(source["value_template"]) for source in sources}
        self.online = dict.fromkeys(self.sources, False)

    def receive(self, topic: str, payload: str, now: datetime) -> None:
        variables = {"this": self.this, "now": lambda: now, **({"value_json": json.loads(payload)} if payload else {})}
        if topic in self.sources:
            self.online[topic] = self.sources[topic].render(variables) == "online"
        if matches(self.config["state_topic"], topic):
            self.heard = now
            text = self.template.render(variables).strip()
            value = "unknown" if text == "None" else text or self.value
            if value != self.value:
                self.value, self.this.last_changed = value, now
        if topic == self.config.get("json_attributes_topic") and payload:
            self.this.attributes = json.loads(payload)

    def state(self, now: datetime) -> str:
        expired = self.heard is None or now - self.heard > timedelta(seconds=self.config["expire_after"])
        together = any if self.config.get("availability_mode") == "any" else all
        return self.value if together(self.online.values()) and not expired else "unavailable"


def main() -> None:
    play = json.load(sys.stdin)
    now = datetime(2026, 1, 1)
    entities = {config["unique_id"]: Entity(config, now) for config in play["entities"]}
    states = []
    for step in play["steps"]:
        now += timedelta(seconds=step["seconds"])
        for topic, payload in step["messages"]:
            for entity in entities.values():
                entity.receive(topic, payload, now)
        states.append({name: entity.state(now) for name, entity in entities.items()})
    json.dump(states, sys.stdout)


main()
