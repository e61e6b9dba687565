// The yardstick: the least that any cdk8s-plus app does.
import { App, Chart } from 'cdk8s';
import 'cdk8s-plus-28';

const app = new App();
new Chart(app, 'empty');
app.synthYaml();
