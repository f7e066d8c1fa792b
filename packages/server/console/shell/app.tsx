import { computed, effect } from "@preact/signals";
import type { ComponentType, VNode } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { DeviceList } from "../devices/device-list.js";
import { DevicePanel } from "../devices/device-panel.js";
import { needsToken } from "../model/api.js";
import { isLinkLost } from "../model/health.js";
import {
  canWrite,
  devices,
  hasAutomation,
  isLatched,
  machineName,
  providers,
  status,
} from "../model/machine.js";
import { askedView, linkTo } from "../model/navigation.js";
import { frames, robots } from "../model/robots.js";
import { scripts } from "../model/variables.js";
import { AutomationPanel } from "../panels/automation-panel.js";
import { EventsPanel } from "../panels/events-panel.js";
import { ProvidersPanel } from "../panels/providers-panel.js";
import { ScriptsPanel } from "../panels/scripts-panel.js";
import { components, TuningPanel } from "../panels/tuning-panel.js";
import { Refusal } from "../parts/outcome.js";
import { Plots } from "../plots/plots.js";
import { RobotPanel } from "../robots/robot-panel.js";
import { Banners } from "./banners.js";
import { Header } from "./header.js";
import { TokenForm } from "./token-form.js";

interface View {
  readonly id: string;
  readonly title: string;
  readonly Panel: ComponentType;
}

const EVENTS: View = { id: "events", title: "Events", Panel: EventsPanel };

/** Only what this machine has. The first is shown until the user asks for another. */
const views = computed(() => {
  const hasRobot = robots.value.length > 0;
  const hasFrames = !hasRobot && frames.value.length > 0;
  const framesView = { id: "robot", title: "Frames", Panel: RobotPanel };
  const offered: [boolean, View][] = [
    [hasRobot, { id: "robot", title: "Robot", Panel: RobotPanel }],
    // A script's first frame must not take the screen from somebody who is filling in a form.
    [hasFrames && !canWrite.value, framesView],
    [devices.value.length > 0, { id: "devices", title: "Devices", Panel: DevicePanel }],
    [hasFrames && canWrite.value, framesView],
    [components.value.length > 0, { id: "tuning", title: "Tuning", Panel: TuningPanel }],
    [hasAutomation.value, { id: "automation", title: "Automation", Panel: AutomationPanel }],
    [scripts.value.length > 0, { id: "scripts", title: "Scripts", Panel: ScriptsPanel }],
    [providers.value.length > 0, { id: "providers", title: "Providers", Panel: ProvidersPanel }],
    [true, EVENTS],
  ];
  return offered.flatMap(([isOffered, view]) => (isOffered ? view : []));
});
const isKnown = computed(() => status.value !== undefined);

effect(() => {
  const alarm = isLinkLost.value ? "NO LINK · " : isLatched.value ? "STOPPED · " : "";
  document.title = `${needsToken.value ? "" : alarm}${machineName.value} · console`;
});

export function App(): VNode {
  if (needsToken.value) return <TokenForm />;
  return (
    <div class="app" data-link={isLinkLost.value ? "lost" : "live"}>
      <Header />
      <Banners />
      {isKnown.value && <Workspace />}
    </div>
  );
}

function Workspace(): VNode {
  // Whatever a device sends, a fault in showing it must not take the stop off the screen.
  const [error] = useErrorBoundary() as [unknown, unknown];
  if (error instanceof Error) {
    return (
      <Refusal failure={{ code: "CONSOLE_FAILED", message: `${error.message}; reload the page` }} />
    );
  }
  const view = views.value.find(({ id }) => id === askedView.value) ?? views.value[0] ?? EVENTS;
  return (
    <div class="workspace" data-view={view.id}>
      <nav class="tabs" aria-label="Views">
        {views.value.map(({ id, title }) => (
          <a key={id} href={linkTo(id)} aria-current={id === view.id ? "page" : undefined}>
            {title}
          </a>
        ))}
      </nav>
      <main>
        <view.Panel />
      </main>
      {devices.value.length > 0 && <DeviceList isOpen={view.id === "devices"} />}
      <Plots />
    </div>
  );
}
